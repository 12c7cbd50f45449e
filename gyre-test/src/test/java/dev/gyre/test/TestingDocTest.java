package dev.gyre.test;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import dev.gyre.http.Http;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** The code of docs/testing.md. */
class TestingDocTest {
    @AsyncTest
    void aDayPassesAtOnce() {
        assertThrows(TimeoutException.class, () -> Async.timeout(ofHours(24), () -> Async.sleep(ofHours(25))));
        assertEquals(ofHours(24).toNanos(), EventLoop.current().nanoTime());
    }

    static class Database {
        int price = 3;

        int read() throws Exception {
            int found = price;
            Simulation.latency(ofMillis(10)).await();
            return found;
        }

        void write(int newPrice) throws Exception {
            Simulation.latency(ofMillis(40)).await();
            price = newPrice;
        }
    }

    static class Cache {
        final Database database = new Database();
        Integer cached;

        int get() throws Exception {
            if (cached == null) {
                cached = database.read();
            }
            return cached;
        }

        void set(int price) throws Exception {
            database.write(price);
            cached = null;
        }
    }

    static class MendedCache extends Cache {
        int writes;

        @Override
        int get() throws Exception {
            if (cached != null) {
                return cached;
            }
            int writesBefore = writes;
            int price = database.read();
            if (writes == writesBefore) {
                cached = price;
            }
            return price;
        }

        @Override
        void set(int price) throws Exception {
            database.write(price);
            writes++;
            cached = null;
        }
    }

    static void readDuringWrite(Cache cache) throws Exception {
        Promise<Integer> reader = Async.async("reader", () -> cache.get());
        Promise<Void> writer = Async.async("writer", () -> cache.set(4));
        reader.await();
        writer.await();
        assertEquals(4, cache.get());
    }

    @Test
    void theDefaultOrderHidesTheBug() throws Exception {
        Simulation.run(() -> readDuringWrite(new Cache()));
    }

    @Test
    void exploreFindsItAndSaysWhatThePageShows() throws Exception {
        ScheduleFailure failure = assertThrows(ScheduleFailure.class, () -> {
            Simulation.explore(200, () -> readDuringWrite(new Cache()));
        });
        assertThatThePageShows("testing.md", failure);
    }

    static void assertThatThePageShows(String page, ScheduleFailure failure) throws IOException {
        String shortened = failure.getMessage()
                .replace(TestingDocTest.class.getPackageName() + ".", "")
                .replaceAll("Timeline: .*", "Timeline: .../target/gyre-timelines/....html");
        assertThat(withoutLineNumbers(Files.readString(Path.of("../docs", page))))
                .contains(withoutLineNumbers(shortened));
    }

    private static String withoutLineNumbers(String text) {
        return text.replaceAll("\\.java:\\d+", ".java");
    }

    @Test
    void itsScheduleReplaysIt() {
        assertThatThrownBy(() -> {
                    Simulation.replay("v1:t2=0:3067", () -> readDuringWrite(new Cache()));
                })
                .hasMessage("expected: <4> but was: <3>");
    }

    @Test
    void theMendedCachePasses() {
        Simulation.explore(1000, () -> readDuringWrite(new MendedCache()));
    }

    @AsyncTest(schedules = 20)
    void aFetchOutlastsAResetAndAStall() throws Exception {
        FakeHttp server = FakeHttp.create()
                .on(
                        "GET",
                        "https://shop.test/prices/*",
                        Reply.failure(new IOException("connection reset")),
                        Reply.stall(),
                        Reply.ok("4").latency(ofMillis(200)));
        Http http = Http.using(server);

        String price = Async.retry(
                Retry.attempts(3).backoff(ofSeconds(1), ofSeconds(10)),
                () -> http.get("https://shop.test/prices/tea").await().body());

        assertEquals("4", price);
        assertEquals(3, server.requests().size());
    }
}
