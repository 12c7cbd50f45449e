package dev.gyre.internal.failure;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;

/** Throwing and combining exceptions that belong to the user. */
public final class Throwables {
    /** The failure of a cached promise meets new ones for ever, so one that has this many suppressed takes no more. */
    private static final int FULL = 1024;

    /** Exceptions can suppress each other in a circle, so a search through them needs an end. */
    private static final int MOST_NESTED = 8;

    private Throwables() {}

    /** Throws {@code thrown} as it is, whatever its type. The result only lets a caller end in a throw statement. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public static <X extends Throwable> RuntimeException rethrow(Throwable thrown) throws X {
        throw (X) thrown;
    }

    /** Gives what {@code join} throws in place of {@code thrown}. */
    public static Throwable unchecked(Throwable thrown) {
        if (thrown instanceof RuntimeException || thrown instanceof Error) {
            return thrown;
        }
        return thrown instanceof IOException io ? new UncheckedIOException(io) : new CompletionException(thrown);
    }

    /** Says whether {@code thrown} is a cancellation that hides no failure, such as that of a resource's close. */
    public static boolean isMereCancellation(Throwable thrown) {
        return isMereCancellation(thrown, failure -> false);
    }

    /** As {@link #isMereCancellation(Throwable)}, but for the failures that {@code isExpected} accepts. */
    public static boolean isMereCancellation(Throwable thrown, Predicate<Throwable> isExpected) {
        return isMereCancellation(thrown, isExpected, MOST_NESTED);
    }

    private static boolean isMereCancellation(Throwable thrown, Predicate<Throwable> isExpected, int levels) {
        if (!(thrown instanceof CancellationException)) {
            return false;
        }
        for (Throwable suppressed : thrown.getSuppressed()) {
            if (!(suppressed instanceof AwaitTrace
                    || levels == 0
                    || isExpected.test(suppressed)
                    || isMereCancellation(suppressed, isExpected, levels - 1))) {
                return false;
            }
        }
        return true;
    }

    /** As {@link #suppressAll}, for one. */
    public static void suppress(Throwable primary, Throwable other) {
        suppressAll(primary, List.of(other));
    }

    /** Adds to the suppressed of {@code primary} those that are not there yet, nor that itself or its direct cause. */
    public static void suppressAll(Throwable primary, Collection<? extends Throwable> others) {
        Throwable[] earlier = primary.getSuppressed();
        if (earlier.length >= FULL) {
            return;
        }
        Set<Throwable> known = Collections.newSetFromMap(new IdentityHashMap<>());
        Collections.addAll(known, earlier);
        for (Throwable other : others) {
            if (other != primary && other != primary.getCause() && known.add(other)) {
                primary.addSuppressed(other);
            }
        }
    }
}
