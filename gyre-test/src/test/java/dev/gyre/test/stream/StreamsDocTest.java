package dev.gyre.test.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.stream.AsyncStream;
import dev.gyre.sync.RateLimit;
import dev.gyre.sync.SingleFlight;
import dev.gyre.test.Simulation;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The code of docs/streams.md, and that of rate limits and shared loads in docs/queues-and-gates.md. */
class StreamsDocTest {
    private record Order(int number, boolean isOpen) {}

    private record Page(List<Order> orders, String next) {}

    private final List<String> stored = new ArrayList<>();
    private final List<Long> askedAtSecond = new ArrayList<>();

    private final SingleFlight<String, Integer> loading = SingleFlight.create();

    int price(String id) throws Exception {
        return loading.run(id, () -> priceOf(id).await());
    }

    @Test
    void pagesBecomeBatchesOfInvoices() throws Exception {
        AsyncStream<Order> orders = AsyncStream.generate(out -> {
            for (String cursor = "start"; cursor != null; ) {
                Page page = fetchPage(cursor).await();
                page.orders().forEach(out::emit);
                cursor = page.next();
            }
        });

        Simulation.run(() -> {
            orders.filter(Order::isOpen)
                    .map(8, order -> invoiceFor(order).await())
                    .batch(100, Duration.ofSeconds(1))
                    .forEach(invoices -> store(invoices).await());
        });

        assertThat(stored).containsExactly("[invoice 1, invoice 3]");
    }

    @Test
    void aBlockingSourceIsReadOffTheLoop(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("lines"), "one\ntwo\nthree\n");

        var lines = AsyncStream.<String>generate(out -> {
            try (BufferedReader reader = Async.offLoop(() -> Files.newBufferedReader(file))) {
                for (String line; (line = Async.offLoop(() -> reader.readLine())) != null; ) {
                    out.emit(line);
                }
            }
        });

        assertThat(Async.run(() -> lines.take(2).toList())).containsExactly("one", "two");
    }

    @Test
    void tenPricesAreAskedEachSecond() throws Exception {
        List<String> ids = IntStream.range(0, 25).mapToObj(String::valueOf).toList();

        Simulation.run(() -> {
            RateLimit quota = RateLimit.of(10, Duration.ofSeconds(1));
            var prices = Async.map(ids, id -> quota.run(() -> priceOf(id).await()));
            prices.await();
        });

        assertThat(askedAtSecond)
                .isEqualTo(IntStream.range(0, 25).mapToObj(i -> i / 10L).toList());
    }

    @Test
    void callersShareALoad() throws Exception {
        var prices = Simulation.run(
                () -> Async.map(List.of("7", "7", "7"), this::price).await());

        assertThat(prices).containsExactly(7, 7, 7);
        assertThat(askedAtSecond).hasSize(1);
    }

    private static <T> Promise<T> soon(T value) {
        return Simulation.latency(Duration.ofMillis(10)).then(over -> value);
    }

    private static Promise<Page> fetchPage(String cursor) {
        return soon(
                cursor.equals("start")
                        ? new Page(List.of(new Order(1, true), new Order(2, false)), "second")
                        : new Page(List.of(new Order(3, true)), null));
    }

    private static Promise<String> invoiceFor(Order order) {
        return soon("invoice " + order.number());
    }

    private Promise<Boolean> store(List<String> invoices) {
        return soon(stored.add(invoices.toString()));
    }

    private Promise<Integer> priceOf(String id) {
        askedAtSecond.add(Duration.ofNanos(EventLoop.current().nanoTime()).toSeconds());
        return soon(Integer.valueOf(id));
    }
}
