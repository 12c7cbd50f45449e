package dev.gyre.manual;

import static dev.gyre.support.Awaits.MOMENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.Retry;
import java.io.BufferedWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The code of docs/tasks.md. */
class TasksDocTest {
    @Test
    void twoTasksOverlap() throws Exception {
        String page = Async.run(() -> {
            Promise<String> user = Async.async(() -> load("user"));
            Promise<String> orders = Async.async(() -> load("orders"));
            return user.await() + " and " + orders.await();
        });
        assertThat(page).isEqualTo("USER and ORDERS");
    }

    @Test
    void mapKeepsInputOrder() throws Exception {
        List<String> keys = List.of("a", "b", "c");
        Async.run(() -> {
            List<String> values = Async.map(keys, 16, key -> load(key)).await();
            assertThat(values).containsExactly("A", "B", "C");
        });
    }

    @Test
    void aScopeWaitsForItsTasks() throws Exception {
        Async.run(() -> {
            String page = Async.scope(scope -> {
                Promise<String> user = scope.async(() -> load("user"));
                Promise<String> orders = scope.async(() -> load("orders"));
                return user.await() + " and " + orders.await();
            });
            assertThat(page).isEqualTo("USER and ORDERS");
        });
    }

    @Test
    void aScopeClosesWhatItOwnsAfterItsTasks(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("page");
        Async.run(() -> {
            Async.scope(scope -> {
                BufferedWriter out = scope.own(Files.newBufferedWriter(file));
                scope.async(() -> out.write(load("user")));
                scope.async(() -> out.write(load("orders")));
                return null;
            });
        });
        assertThat(file).hasContent("USERORDERS");
    }

    @Test
    void eachAttemptHasItsOwnLimit() throws Exception {
        Async.run(() -> {
            Retry policy = Retry.attempts(4).backoff(Duration.ofMillis(100), Duration.ofSeconds(2));
            String user = Async.retry(policy, () -> Async.timeout(Duration.ofSeconds(5), () -> load("user")));
            assertThat(user).isEqualTo("USER");
        });
    }

    private static String load(String key) {
        Async.sleep(MOMENT);
        return key.toUpperCase(Locale.ROOT);
    }
}
