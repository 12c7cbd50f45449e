package dev.gyre.spring.manual;

import dev.gyre.Async;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.spring.support.BackEnd;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The controller of docs/spring.md. {@code MvcTest} calls it. */
@RestController
public class Storefront {
    public record Page(String name, String price, String stock) {}

    private final Http http;
    private final LoopGroup loops;
    private final JdbcTemplate jdbc;
    private final String prices;
    private final String stocks;

    public Storefront(Http http, LoopGroup loops, JdbcTemplate jdbc, BackEnd backEnd) {
        this.http = http;
        this.loops = loops;
        this.jdbc = jdbc;
        this.prices = backEnd.url() + "/prices/";
        this.stocks = backEnd.url() + "/stocks/";
        jdbc.execute("create table products (id varchar, name varchar)");
        jdbc.execute("insert into products values ('hat', 'Top hat'), ('silent', 'Mime')");
        jdbc.execute("create table orders (product varchar, price varchar)");
    }

    @GetMapping("/products/{id}")
    Page page(@PathVariable String id) throws Exception {
        return Async.run(() -> Async.timeout(
                Duration.ofSeconds(2),
                () -> Async.scope(scope -> {
                    var price = scope.async(() -> http.get(prices + id).await().body());
                    var stock = scope.async(() -> http.get(stocks + id).await().body());
                    String name = Async.offLoop(() -> nameInDatabase(id));
                    return new Page(name, price.await(), stock.await());
                })));
    }

    @ExceptionHandler(TimeoutException.class)
    @ResponseStatus(HttpStatus.GATEWAY_TIMEOUT)
    void tooSlow() {}

    @PostMapping("/orders/{id}")
    @Transactional(rollbackFor = Exception.class)
    public void order(@PathVariable String id) throws Exception {
        Async.run(() -> {
            Async.offLoop(() -> jdbc.update("insert into orders (product) values (?)", id));
            String price = http.get(prices + id).await().body(); // if this throws, the insert is rolled back
            Async.offLoop(() -> jdbc.update("update orders set price = ? where product = ?", price, id));
        });
    }

    @GetMapping("/prices/{id}")
    Promise<String> price(@PathVariable String id) {
        return loops.next().async(() -> http.get(prices + id).await().body());
    }

    private String nameInDatabase(String id) {
        return jdbc.queryForObject("select name from products where id = ?", String.class, id);
    }
}
