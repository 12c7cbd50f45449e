package dev.gyre.internal.promise;

import dev.gyre.internal.thread.StackRoom;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@code uncancellable}, and the work that it has started, which a closing loop spares. It follows that work
 * as context does, so what the work's own handlers and tasks start is spared too. Any thread, under the lock of the
 * loop's set of them.
 */
public final class CleanUp {
    private static final ThreadLocal<@Nullable CleanUp> CURRENT = new ThreadLocal<>();
    private static final int LEAST_TO_PRUNE = 16;

    private final PromiseLoop loop;
    private final @Nullable CleanUp outer;
    private final List<Cell> started = new ArrayList<>(0);
    private int pruneAt = LEAST_TO_PRUNE;
    private volatile boolean open = true;

    private CleanUp(PromiseLoop loop) {
        this.loop = loop;
        this.outer = current(loop);
    }

    public static <T extends @Nullable Object> T run(PromiseLoop loop, Callable<? extends T> body) throws Exception {
        CleanUp cleanUp = new CleanUp(loop);
        CleanUp previous = CURRENT.get();
        StackRoom.require();
        cleanUp.setOpen(true);
        try {
            CURRENT.set(cleanUp);
            return body.call();
        } finally {
            CURRENT.set(previous);
            // On a closing loop, tasks that it has started may still be finishing its job.
            cleanUp.setOpen(loop.isClosing());
        }
    }

    /** Gives all the work that the open clean-ups of {@code loop} have started. */
    public static Set<Cell> workOn(PromiseLoop loop) {
        Set<Cell> work = new HashSet<>();
        synchronized (loop.cleanUps) {
            loop.cleanUps.forEach(cleanUp -> work.addAll(cleanUp.started));
        }
        return work;
    }

    /** Lets {@code work}, which a clean-up awaits but did not start, go on while its loop closes. For the holder. */
    public static void spare(Cell work) {
        work.flags |= Cell.FOR_CLEAN_UP;
    }

    /** Takes the calling thread out of its clean-up, if it is in one, until it calls {@link #resume} on the result. */
    public static @Nullable CleanUp suspend() {
        CleanUp cleanUp = CURRENT.get();
        CURRENT.set(null);
        return cleanUp;
    }

    public void resume() {
        CURRENT.set(this);
    }

    /** Gives the innermost open clean-up of {@code loop} that the caller works for. */
    static @Nullable CleanUp current(PromiseLoop loop) {
        CleanUp cleanUp = CURRENT.get();
        while (cleanUp != null && !cleanUp.open) {
            cleanUp = cleanUp.outer;
        }
        return cleanUp != null && cleanUp.loop == loop ? cleanUp : null;
    }

    void add(Cell work) {
        work.flags |= Cell.FOR_CLEAN_UP;
        synchronized (loop.cleanUps) {
            for (CleanUp each = this; each != null; each = each.outer) {
                each.list(work);
            }
        }
    }

    Runnable wrap(Runnable work) {
        return () -> {
            CleanUp previous = CURRENT.get();
            CURRENT.set(this);
            try {
                work.run();
            } finally {
                CURRENT.set(previous);
            }
        };
    }

    private void list(Cell work) {
        if (started.size() >= pruneAt) {
            started.removeIf(cell -> !cell.isPending());
            pruneAt = Math.max(LEAST_TO_PRUNE, started.size() * 2);
        }
        if (open) {
            started.add(work);
        }
    }

    private void setOpen(boolean nowOpen) {
        synchronized (loop.cleanUps) {
            open = nowOpen;
            if (nowOpen) {
                loop.cleanUps.add(this);
            } else {
                loop.cleanUps.remove(this);
                started.clear();
            }
            loop.hasCleanUps = !loop.cleanUps.isEmpty();
        }
    }
}
