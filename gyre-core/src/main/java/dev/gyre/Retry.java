package dev.gyre;

import dev.gyre.internal.failure.Throwables;
import dev.gyre.internal.loop.Durations;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An immutable policy for {@link Async#retry}: how often to try, how long to wait in between, and after what. */
public final class Retry {
    private static final int MAX_SUPPRESSED = 8;

    private final int attempts;
    private final long firstWait;
    private final long maxWait;
    private final Predicate<? super Exception> worthRetrying;

    private Retry(int attempts, long firstWait, long maxWait, Predicate<? super Exception> worthRetrying) {
        this.attempts = attempts;
        this.firstWait = firstWait;
        this.maxWait = maxWait;
        this.worthRetrying = worthRetrying;
    }

    /** Gives a policy that runs the body at most {@code count} times in all, with no wait, after any exception. */
    public static Retry attempts(int count) {
        if (count < 1) {
            throw new IllegalArgumentException(
                    "The number of attempts is " + count + ", and includes the first. Pass 1 or more.");
        }
        return new Retry(count, 0, 0, failure -> true);
    }

    /**
     * Gives this policy with waits that start at {@code first} and double up to {@code max}. Each is then shortened at
     * random by up to half, so that clients which failed together do not come back together.
     */
    public Retry backoff(Duration first, Duration max) {
        return new Retry(attempts, Durations.toNanos(first), Durations.toNanos(max), worthRetrying);
    }

    /** Gives this policy for only those exceptions that {@code worthRetrying} accepts, in place of any earlier test. */
    public Retry when(Predicate<? super Exception> worthRetrying) {
        return new Retry(attempts, firstWait, maxWait, Objects.requireNonNull(worthRetrying, "worthRetrying"));
    }

    <T extends @Nullable Object> T run(Callable<? extends T> body) throws Exception {
        Deque<Exception> earlier = new ArrayDeque<>();
        long wait = Math.min(firstWait, maxWait);
        for (int attempt = 1; ; attempt++) {
            try {
                return body.call();
            } catch (CancellationException cancelled) {
                throw cancelled;
            } catch (Exception failure) {
                if (attempt == attempts || cameOfUnwinding(failure) || !isWorthRetrying(failure)) {
                    Throwables.suppressAll(failure, earlier);
                    throw failure;
                }
                if (earlier.size() == MAX_SUPPRESSED) {
                    earlier.removeFirst();
                }
                earlier.add(failure);
            }
            sleepAfter(earlier.getLast(), wait);
            wait = wait > maxWait / 2 ? maxWait : wait * 2;
        }
    }

    private boolean isWorthRetrying(Exception failure) {
        try {
            return worthRetrying.test(failure);
        } catch (Throwable ofPredicate) {
            Throwables.suppress(ofPredicate, failure);
            throw ofPredicate;
        }
    }

    /** A cancelled task's own failure must not be hidden behind the cancellation of the next wait. */
    private static boolean cameOfUnwinding(Exception failure) {
        try {
            return Promise.resolved(false).join();
        } catch (CancellationException cancelled) {
            return !(failure.getCause() instanceof CancellationException);
        }
    }

    private static void sleepAfter(Exception failure, long wait) {
        long jitter = Math.floorMod(EventLoop.current().random().nextLong(), wait / 2 + 1);
        try {
            Async.sleep(Duration.ofNanos(wait - jitter));
        } catch (CancellationException cancelled) {
            // So that a timeout around this shows why the attempts failed. Suppressed, it would count as unhandled.
            cancelled.initCause(failure);
            throw cancelled;
        }
    }
}
