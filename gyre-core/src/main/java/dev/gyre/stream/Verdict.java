package dev.gyre.stream;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Gathers all that was thrown while a stage ended, and picks what the stage throws: its first failure, or else its
 * cancellation, or else the first failure of a clean-up. The other failures are suppressed in that.
 */
final class Verdict {
    private final List<Throwable> failures = new ArrayList<>(0);
    private final List<Throwable> ofCleanUps = new ArrayList<>(0);
    private @Nullable CancellationException cancellation;

    /** Throws {@code thrown} as it is, whatever its type. The result only lets a caller end in a throw statement. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    static <X extends Throwable> RuntimeException rethrow(Throwable thrown) throws X {
        throw (X) thrown;
    }

    void add(Throwable thrown) {
        if (cancellation == null && thrown instanceof CancellationException cancelled) {
            cancellation = cancelled;
        }
        addFailuresIn(thrown);
    }

    /** As {@link #add}, for a task that the stream itself has cancelled, so that a cancellation is no news. */
    void addFailuresIn(Throwable thrown) {
        if (thrown instanceof CancellationException) {
            addSuppressedIn(thrown);
        } else {
            failures.add(thrown);
        }
    }

    /** Takes what try-with-resources has attached to an exception that will not be thrown itself. */
    void addSuppressedIn(Throwable ending) {
        for (Throwable suppressed : ending.getSuppressed()) {
            if (!(suppressed instanceof CancellationException) && !isAwaitTrace(suppressed)) {
                ofCleanUps.add(suppressed);
            }
        }
    }

    boolean hasFailure() {
        return !failures.isEmpty();
    }

    @Nullable
    Throwable result() {
        List<Throwable> all = new ArrayList<>(failures);
        all.addAll(ofCleanUps);
        Throwable first = failures.isEmpty() && (cancellation != null || all.isEmpty()) ? cancellation : all.get(0);
        if (first != null) {
            for (Throwable other : all) {
                if (other != first && !Arrays.asList(first.getSuppressed()).contains(other)) {
                    first.addSuppressed(other);
                }
            }
        }
        return first;
    }

    void throwIfAny() throws Throwable {
        Throwable thrown = result();
        if (thrown != null) {
            throw thrown;
        }
    }

    // The list of awaits that an exception has passed is suppressed in it, and is no failure.
    private static boolean isAwaitTrace(Throwable suppressed) {
        return suppressed.getClass().getName().startsWith("dev.gyre.internal.");
    }
}
