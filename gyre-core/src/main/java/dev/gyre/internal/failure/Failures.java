package dev.gyre.internal.failure;

import dev.gyre.UnhandledRejectionException;
import dev.gyre.internal.flight.Flight;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.registry.AllLoops;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sees to it that each failure of one loop is either looked at or reported, once. Any thread. */
public final class Failures {
    private static final int MAX_KEPT = 16;

    /** Hears of collected promises. Two threads that race make one each, and the spare ends with its last promise. */
    private static volatile @Nullable Cleaner sharedCleaner;

    private final Loop loop;

    // All guarded by this. Removing a rejection from the map wins the right to report it.
    private final Map<Rejection, Runnable> unseen = new LinkedHashMap<>();
    private final List<Throwable> kept = new ArrayList<>();
    private long notKept;
    private long reported;

    /** Written under the lock. Most loops close with no failure, and then need not take it. */
    private volatile boolean hasHadAny;

    public Failures(Loop loop) {
        this.loop = loop;
    }

    /** Reports {@code rejection} when {@code promise} is collected or the loop ends, unless it is seen before. */
    public void watch(Object promise, Rejection rejection) {
        if (!rejection.needsWatching()) {
            return;
        }
        try {
            Runnable unregister = loop.simulator == null ? register(promise, rejection) : () -> {};
            synchronized (this) {
                hasHadAny = true;
                unseen.put(rejection, unregister);
                if (unseen.size() == 1) {
                    ExitHook.install();
                    ExitHook.WITH_UNSEEN.add(this);
                }
            }
            rejection.whenSeen(() -> forget(rejection));
        } finally {
            Reference.reachabilityFence(promise);
        }
    }

    /** Reports a failure that nothing can look at any more, and ends the call that runs the loop if it has to. */
    public void reportNow(Throwable failure) {
        if (report(failure) && loop.isHeldByCaller()) {
            loop.owner.onUnhandledFailure();
        }
    }

    /** Tells of a failure of blocking code that no one waits for any more. It makes no call throw. */
    public void reportAbandoned(Throwable failure) {
        if (loop.simulator != null && loop.simulator.hasInjected(failure)) {
            // A search that passes would log this for many of its schedules.
            return;
        }
        if (loop.settings.onUnhandled() == null) {
            count(failure);
            Log.error(
                    "Blocking code on " + loop
                            + " failed after it was cancelled, when nothing waited for it any more. To get such a "
                            + "failure thrown, use Async.offLoop.",
                    failure);
        } else {
            onLoopOrHere(() -> report(failure));
        }
    }

    /** Reports every failure that is still unseen, but for work just refused, whose sender may be about to look. */
    public void flushOnClose() {
        if (!hasHadAny) {
            return;
        }
        for (Rejection rejection : listUnseen()) {
            if (!rejection.isRefusal) {
                reportIfUnseen(rejection);
            }
        }
    }

    void flushOnExit() {
        listUnseen().forEach(this::reportIfUnseen);
    }

    /** Gives the exception for the failures that were logged since the last call, if any. */
    public @Nullable UnhandledRejectionException takeException() {
        return hasHadAny ? takeKept() : null;
    }

    private synchronized @Nullable UnhandledRejectionException takeKept() {
        if (kept.isEmpty()) {
            return null;
        }
        UnhandledRejectionException exception =
                loop.settings.constructors().unhandled().apply(kept.get(0), kept.size() + notKept);
        suppressOn(exception);
        return exception;
    }

    /** Adds the failures that were logged since the last call to the suppressed of {@code primary}. */
    public synchronized void suppressOn(Throwable primary) {
        Throwables.suppressAll(primary, kept);
        kept.clear();
        notKept = 0;
    }

    public synchronized long reported() {
        return reported;
    }

    private void count(Throwable failure) {
        synchronized (this) {
            reported++;
        }
        AllLoops.onUnhandledFailure();
        Flight.onUnhandled(loop, failure);
    }

    private synchronized List<Rejection> listUnseen() {
        return unseen.isEmpty() ? List.of() : List.copyOf(unseen.keySet());
    }

    private Runnable register(Object promise, Rejection rejection) {
        Cleaner cleaner = sharedCleaner;
        if (cleaner == null) {
            try {
                cleaner = Cleaner.create();
                sharedCleaner = cleaner;
            } catch (OutOfMemoryError noThreads) {
                // This failure is still reported when its loop closes, and the next one tries again.
                return () -> {};
            }
        }
        return cleaner.register(promise, () -> onCollected(rejection))::clean;
    }

    private void onCollected(Rejection rejection) {
        if (!rejection.seen) {
            onLoopOrHere(() -> reportIfUnseen(rejection));
        }
    }

    private void onLoopOrHere(Runnable report) {
        if (!loop.post(() -> loop.ready.add(report))) {
            report.run();
        }
    }

    private void reportIfUnseen(Rejection rejection) {
        boolean wasSeen = rejection.seen;
        Runnable unregister = remove(rejection);
        if (unregister != null) {
            rejection.dismiss();
            unregister.run();
            if (!wasSeen) {
                report(rejection.reason());
            }
        }
    }

    private void forget(Rejection rejection) {
        Runnable unregister = remove(rejection);
        if (unregister != null) {
            unregister.run();
        }
    }

    private synchronized @Nullable Runnable remove(Rejection rejection) {
        Runnable unregister = unseen.remove(rejection);
        if (unregister != null && unseen.isEmpty()) {
            ExitHook.WITH_UNSEEN.remove(this);
        }
        return unregister;
    }

    /** Gives true if the loop has no {@code onUnhandled}, so that the failure was only logged. */
    private boolean report(Throwable failure) {
        if (loop.simulator != null && loop.simulator.excuses(failure)) {
            return false;
        }
        count(failure);
        Consumer<? super Throwable> onUnhandled = loop.settings.onUnhandled();
        if (onUnhandled == null) {
            if (loop.owner.isRunByCallers()) {
                keep(failure);
            }
            Log.error(
                    "Nothing handled this failure on " + loop + ". Await its promise, give it a rejection handler, or"
                            + " call ignore() on it.",
                    failure);
            return true;
        }
        try {
            onUnhandled.accept(failure);
        } catch (Throwable thrown) {
            Throwables.suppress(thrown, failure);
            Log.error("The onUnhandled of " + loop + " threw. It should only record the failure.", thrown);
        }
        return false;
    }

    private synchronized void keep(Throwable failure) {
        hasHadAny = true;
        if (kept.size() < MAX_KEPT) {
            kept.add(failure);
        } else {
            notKept++;
        }
    }
}
