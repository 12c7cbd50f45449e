package dev.gyre.examples.shop;

import dev.gyre.Async;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.List;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Orders: a transaction through {@code Async.run}, and a controller that returns a promise. */
@RestController
class Orders {
    record Order(int product, int price) {}

    record History(List<Order> orders, Caller askedBy) {}

    private final Suppliers suppliers;
    private final JdbcClient jdbc;
    private final LoopGroup loops;
    private final Duration deadline;

    Orders(Suppliers suppliers, JdbcClient jdbc, LoopGroup loops, @Value("${shop.deadline}") Duration deadline) {
        this.suppliers = suppliers;
        this.jdbc = jdbc;
        this.loops = loops;
        this.deadline = deadline;
    }

    /** A timeout is a checked exception, on which Spring would commit unless told otherwise. */
    @PostMapping("/orders/{product}")
    @ResponseStatus(HttpStatus.CREATED)
    @Transactional(rollbackFor = Exception.class)
    Order place(@PathVariable int product) throws Exception {
        return Async.run(() -> Async.timeout(
                deadline,
                () -> Async.scope(scope -> {
                    // A child task is outside the transaction, so all the SQL stays in this one.
                    var quote = scope.async("price", () -> suppliers.ask(BackEnds.Kind.PRICE, product));
                    String customer = Caller.current().user();
                    update("insert into orders (customer, product) values (?, ?)", customer, product);
                    int price = Integer.parseInt(quote.await().value());
                    update("update orders set price = ? where customer = ? and price is null", price, customer);
                    return new Order(product, price);
                })));
    }

    @GetMapping("/orders")
    Promise<History> history() {
        return loops.next().async("history", () -> {
            List<Order> orders = Async.timeout(deadline, () -> Async.offLoop(this::ordersOfTheCaller));
            return new History(orders, Caller.current());
        });
    }

    private List<Order> ordersOfTheCaller() {
        return jdbc.sql("select product, price from orders where customer = ? order by product")
                .param(Caller.current().user())
                .query((row, number) -> new Order(row.getInt("product"), row.getInt("price")))
                .list();
    }

    private void update(String sql, Object... values) throws Exception {
        Async.offLoop(() -> jdbc.sql(sql).params(values).update());
    }
}
