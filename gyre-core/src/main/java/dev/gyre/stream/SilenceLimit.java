package dev.gyre.stream;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.stream.Source.Sink;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@code timeout}. The producer stays in the reader's task, in a scope that a watching task fails. Only
 * those two touch the fields.
 */
final class SilenceLimit<T> {
    private final EventLoop loop = EventLoop.current();
    private final Signal backToProducer = new Signal();
    private final Duration limit;
    private final Sink<? super T> sink;

    private long silentSince = loop.nanoTime();
    private boolean readerHasTheTurn;
    private @Nullable TimeoutException timeout;

    SilenceLimit(Duration limit, Sink<? super T> sink) {
        this.limit = limit;
        this.sink = sink;
    }

    void run(Source<T> source) throws Exception {
        Async.<Boolean>scope(scope -> {
            scope.async("stream timeout", () -> watch()).ignore();
            try {
                source.run(this::pass);
                return true;
            } catch (CancellationException unwound) {
                if (timeout != null) {
                    // It shows where the producer was waiting.
                    timeout.initCause(unwound);
                }
                throw unwound;
            } finally {
                scope.cancel();
            }
        });
    }

    private boolean pass(T item) throws Throwable {
        readerHasTheTurn = true;
        if (!sink.accept(item)) {
            return false;
        }
        readerHasTheTurn = false;
        silentSince = loop.nanoTime();
        backToProducer.wake();
        return true;
    }

    private void watch() throws Exception {
        while (true) {
            Duration left = limit.minusNanos(loop.nanoTime() - silentSince);
            if (readerHasTheTurn) {
                backToProducer.await();
            } else if (left.isNegative() || left.isZero()) {
                timeout = new TimeoutException("The stream gave no item for " + limit.toMillis() + " ms");
                throw timeout;
            } else {
                Async.sleep(left);
            }
        }
    }
}
