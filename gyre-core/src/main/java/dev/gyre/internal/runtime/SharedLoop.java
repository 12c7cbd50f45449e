package dev.gyre.internal.runtime;

import dev.gyre.internal.failure.ExitHook;
import dev.gyre.internal.loop.Loop;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The loop of code that is on no other. It starts on first use, on a daemon thread, and never closes. */
public final class SharedLoop {
    private static final long EXIT_GRACE_SECONDS = 2;

    // Written once, under the class's lock; read by any thread.
    private static volatile @Nullable Loop instance;

    private SharedLoop() {}

    public static Loop get(Supplier<Loop> starter) {
        Loop loop = instance;
        return loop != null ? loop : start(starter);
    }

    public static boolean is(Loop loop) {
        return loop == instance;
    }

    private static synchronized Loop start(Supplier<Loop> starter) {
        if (instance == null) {
            Loop loop = starter.get();
            instance = loop;
            ExitHook.beforeReports(() -> awaitIdle(loop));
        }
        return instance;
    }

    private static void awaitIdle(Loop loop) {
        CountDownLatch idle = new CountDownLatch(1);
        countDownWhenIdle(loop, idle);
        try {
            var unused = idle.await(EXIT_GRACE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static void countDownWhenIdle(Loop loop, CountDownLatch idle) {
        loop.post(() -> loop.ready.add(() -> {
            if (loop.turn.hasWork()) {
                countDownWhenIdle(loop, idle);
            } else {
                idle.countDown();
            }
        }));
    }
}
