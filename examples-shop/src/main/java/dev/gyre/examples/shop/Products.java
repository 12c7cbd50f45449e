package dev.gyre.examples.shop;

import dev.gyre.Async;
import dev.gyre.examples.shop.Suppliers.Answer;
import java.time.Duration;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** The product page: three back ends and the database, all at once, under one deadline. */
@RestController
class Products {
    record Page(Answer name, Answer price, Answer stock, Answer rating) {}

    private final Suppliers suppliers;
    private final JdbcClient jdbc;
    private final Duration deadline;

    Products(Suppliers suppliers, JdbcClient jdbc, @Value("${shop.deadline}") Duration deadline) {
        this.suppliers = suppliers;
        this.jdbc = jdbc;
        this.deadline = deadline;
    }

    /** A failure or the deadline aborts the other requests and stops the query, before this returns. */
    @GetMapping("/products/{id}")
    Page page(@PathVariable int id) throws Exception {
        return Async.run(() -> Async.timeout(
                deadline,
                () -> Async.scope(scope -> {
                    var name = scope.async("name", () -> Async.offLoop(() -> name(id)));
                    var price = scope.async("price", () -> suppliers.ask(BackEnds.Kind.PRICE, id));
                    var stock = scope.async("stock", () -> suppliers.ask(BackEnds.Kind.STOCK, id));
                    var rating = scope.async("rating", () -> suppliers.ask(BackEnds.Kind.RATING, id));
                    return new Page(name.await(), price.await(), stock.await(), rating.await());
                })));
    }

    private Answer name(int id) {
        String name = jdbc.sql("select name from products where id = ?")
                .param(id)
                .query(String.class)
                .single();
        return new Answer(name, Caller.current(), null);
    }
}
