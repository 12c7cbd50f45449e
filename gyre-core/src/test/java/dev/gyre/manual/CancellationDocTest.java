package dev.gyre.manual;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.drain;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The snippets of docs/cancellation.md. */
@InTask
class CancellationDocTest {
    @Test
    void cancellingTheEndOfAChainStopsItsProducer() {
        List<String> log = new ArrayList<>();
        Deferred<String> download = Deferred.create();
        download.onCancel(() -> log.add("download aborted"));
        Promise<Integer> size = download.promise().then(String::length).always(() -> log.add("cleaned up"));

        size.cancel();
        drain();
        assertThat(log).containsExactly("download aborted", "cleaned up");
    }

    private static final class Profiles {
        private final Map<String, Promise<String>> cache = new HashMap<>();
        private final Deferred<String> backend = Deferred.create();

        Promise<String> profile(String user) {
            return cache.computeIfAbsent(user, key -> load(key).shared());
        }

        private Promise<String> load(String user) {
            return backend.promise().then(answer -> user + answer);
        }
    }

    @Test
    void aCachedPromiseSurvivesAnImpatientCaller() throws Exception {
        Profiles profiles = new Profiles();
        assertThat(reasonOf(profiles.profile("ada").timeout(Duration.ZERO))).isInstanceOf(TimeoutException.class);
        profiles.backend.resolve(" is here");
        assertThat(profiles.profile("ada").await()).isEqualTo("ada is here");
    }

    @Test
    void aCleanUpThatAwaitsIsUncancellable() {
        List<String> log = new ArrayList<>();
        Promise<String> reply = never();
        Callable<Boolean> sayGoodbye =
                () -> EventLoop.current().submit(() -> log.add("goodbye")).await();
        Promise<String> session = Async.async(() -> {
            try {
                return reply.await();
            } finally {
                Async.uncancellable(sayGoodbye);
            }
        });
        drain();
        session.cancel();
        assertThat(reasonOf(session)).isInstanceOf(CancellationException.class);
        assertThat(log).containsExactly("goodbye");
    }

    private static String withinOneLimit(Duration limit, Promise<String> head, Promise<String> body) throws Exception {
        return Async.timeout(limit, () -> head.await() + body.await());
    }

    @Test
    void aTimeoutCoversAWholeBlock() {
        Promise<String> body = never();
        assertThatThrownBy(() -> withinOneLimit(Duration.ofMillis(1), Promise.resolved("head"), body))
                .isInstanceOf(TimeoutException.class);
        assertCancelled(body);
    }

    private static void offer(Deferred<Closeable> deferred, Closeable connection) throws IOException {
        if (!deferred.resolve(connection)) {
            connection.close();
        }
    }

    @Test
    void aProducerClosesWhatNoOneWantsAnyMore() throws Exception {
        AtomicInteger closed = new AtomicInteger();
        Deferred<Closeable> abandoned = Deferred.create();
        abandoned.promise().cancel();
        offer(abandoned, closed::incrementAndGet);
        offer(Deferred.create(), closed::incrementAndGet);
        assertThat(closed).hasValue(1);
    }
}
