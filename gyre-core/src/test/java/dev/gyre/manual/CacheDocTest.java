package dev.gyre.manual;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gyre.Async;
import dev.gyre.CheckedFunction;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledForJreRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The code of docs/blocking.md for a cache whose loader awaits, on real Caffeine. */
class CacheDocTest {
    /** More than the JVM has carriers for, spare ones included, and more than a loop runs blocking calls. */
    private static final int TASKS = 300;

    private final AsyncCache<String, String> futures = Caffeine.newBuilder().buildAsync();

    /** Sized so that few keys share a lock, or their loads would take turns. */
    private final Cache<String, String> cache =
            Caffeine.newBuilder().initialCapacity(4096).build();

    // The loop's tasks alone.
    private final List<String> loads = new ArrayList<>();
    private Promise<Boolean> backEnd;

    @ParameterizedTest
    @ValueSource(ints = {1, TASKS})
    void aCacheOfFuturesLoadsEachKeyOnce(int keys) throws Exception {
        assertLoadsEachKeyOnce(keys, this::fromFutures);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, TASKS})
    void aCacheThatHoldsALockLoadsEachKeyOnceInABlockingCall(int keys) throws Exception {
        assertLoadsEachKeyOnce(keys, this::underLock);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, TASKS})
    @DisabledForJreRange(minVersion = 21, maxVersion = 23)
    void offLoopServesTooWhereAMonitorPinsNoThread(int keys) throws Exception {
        Function<String, String> loader = k -> Async.async(() -> load(k)).join();
        assertLoadsEachKeyOnce(keys, key -> Async.offLoop(() -> cache.get(key, loader)));
    }

    @Test
    void aCancelledCallerOfACacheOfFuturesLeavesTheLoadToTheOthers() throws Exception {
        Async.run(() -> {
            Deferred<Boolean> answer = Deferred.create();
            backEnd = answer.promise();
            Promise<String> first = Async.async(() -> fromFutures("tea"));
            Promise<String> second = Async.async(() -> fromFutures("tea"));
            nextTurn();
            first.cancel();
            assertThat(failureOf(first)).isInstanceOf(CancellationException.class);
            answer.resolve(true);
            assertThat(second.await()).isEqualTo("TEA");
        });
        assertThat(loads).containsExactly("tea");
    }

    private String fromFutures(String key) throws Exception {
        var future = futures.get(key, (k, executor) -> {
            return Async.async(() -> load(k)).toCompletableFuture();
        });
        return Promise.from(future.copy()).await();
    }

    private String underLock(String key) throws Exception {
        Function<String, String> loader = k -> Async.async(() -> load(k)).join();
        return Async.blocking(() -> cache.get(key, loader)).await();
    }

    /** No load ends before every task has asked. */
    private void assertLoadsEachKeyOnce(int keys, CheckedFunction<String, String> get) throws Exception {
        List<String> asked =
                IntStream.range(0, TASKS).mapToObj(i -> "key" + i % keys).toList();
        List<String> askers = new ArrayList<>();
        List<String> values = Async.run(() -> {
            Deferred<Boolean> allHaveAsked = Deferred.create();
            backEnd = allHaveAsked.promise();
            return Async.map(asked, key -> {
                        askers.add(key);
                        if (askers.size() == TASKS) {
                            allHaveAsked.resolve(true);
                        }
                        return get.apply(key);
                    })
                    .await();
        });
        assertThat(values)
                .isEqualTo(asked.stream().map(k -> k.toUpperCase(Locale.ROOT)).toList());
        assertThat(loads).hasSize(keys).doesNotHaveDuplicates();
    }

    private String load(String key) throws Exception {
        loads.add(key);
        backEnd.await();
        Async.sleep(MOMENT);
        return key.toUpperCase(Locale.ROOT);
    }
}
