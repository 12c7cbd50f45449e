package dev.gyre.stream;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.Scope;
import dev.gyre.stream.Source.Sink;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One run of a stage whose own tasks work ahead of the reader, in a scope. Their failures never interrupt the reader:
 * it meets them when it asks for an item and none is left. Only those tasks and the reader touch the state of a stage.
 */
abstract class ReadAhead<U> {
    /** Wakes the reader. */
    final Signal news = new Signal();

    final Pace pace = new Pace();

    private final List<Throwable> failures = new ArrayList<>(0);
    private final List<Throwable> ofCancelled = new ArrayList<>(0);
    private @Nullable Scope scope;
    private int producers;
    private boolean stopped;

    abstract void startProducers();

    /** Waits for the next item, or gives null if none will come. */
    abstract @Nullable U next() throws Exception;

    final void run(Sink<? super U> sink) throws Throwable {
        Verdict verdict = new Verdict();
        try {
            Async.<Boolean>scope(tasks -> {
                scope = tasks;
                try {
                    startProducers();
                    read(sink, verdict);
                } catch (Throwable ofReader) {
                    verdict.add(ofReader);
                }
                stop();
                return true;
            });
        } catch (Throwable ofScope) {
            verdict.add(ofScope);
        }
        ofCancelled.forEach(verdict::addFailuresIn);
        if (verdict.hasFailure()) {
            failures.forEach(verdict::addFailuresIn);
        } else {
            logUnreached();
        }
        verdict.throwIfAny();
    }

    /** Runs {@code source} in a task of its own. With {@code failsAll}, its failure cancels the stage's other tasks. */
    final <T> void produce(String name, Source<T> source, Sink<? super T> sink, boolean failsAll) {
        producers++;
        start(name, failsAll, () -> {
            try {
                source.run(sink);
            } catch (Throwable thrown) {
                throw Verdict.rethrow(thrown);
            } finally {
                producers--;
                news.wake();
            }
        });
    }

    final void start(String name, boolean failsAll, CheckedRunnable work) {
        Objects.requireNonNull(scope)
                .async(name, () -> {
                    try {
                        work.run();
                    } catch (Throwable thrown) {
                        onThrown(thrown, failsAll);
                    }
                })
                .ignore();
    }

    final boolean isProducing() {
        return producers > 0 && !stopped;
    }

    final boolean isStopped() {
        return stopped;
    }

    private void read(Sink<? super U> sink, Verdict verdict) throws Throwable {
        for (U item = next(); item != null; item = next()) {
            if (!sink.accept(item)) {
                return;
            }
            pace.afterItem();
        }
        // A cancel ends the producers too, which is not the stream's end.
        pace.unwindIfCancelled();
        failures.forEach(verdict::add);
        failures.clear();
    }

    private void onThrown(Throwable thrown, boolean failsAll) {
        if (stopped || pace.isCancelled()) {
            ofCancelled.add(thrown);
            return;
        }
        failures.add(thrown);
        if (failsAll) {
            stop();
        }
        news.wake();
    }

    private void stop() {
        stopped = true;
        Objects.requireNonNull(scope).cancel();
    }

    // With other timing this work would have been cancelled, so it must not decide how the reader ends.
    private void logUnreached() {
        Verdict unreached = new Verdict();
        failures.forEach(unreached::addFailuresIn);
        Throwable failure = unreached.result();
        if (failure != null) {
            System.getLogger("dev.gyre")
                    .log(
                            System.Logger.Level.WARNING,
                            "A stream failed while it worked ahead of its reader, which ended before it got that far.",
                            failure);
        }
    }
}
