package dev.gyre.internal.blocking;

import static dev.gyre.support.Awaits.HOUR;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Jvm;
import java.util.concurrent.Callable;

/** The kinds of task that leave their loop in different ways. */
enum Place {
    CALLER_OF_AN_IDLE_LOOP,
    CALLER_OF_A_BUSY_LOOP,
    CALLER_WITH_A_TIMER,
    VIRTUAL_CALLER,
    TASK_OF_RUN,
    TASK_OF_A_STARTED_LOOP,
    TASK_OF_A_CREATED_LOOP;

    /** Runs {@code body} as such a task. */
    void run(CheckedRunnable body) throws Exception {
        switch (this) {
            case CALLER_OF_AN_IDLE_LOOP -> Async.run(body);
            case CALLER_OF_A_BUSY_LOOP -> Async.run(() -> beside(Async.async(Place::keepBusy), body));
            case CALLER_WITH_A_TIMER ->
                Async.run(() -> beside(EventLoop.current().delay(HOUR), body));
            case VIRTUAL_CALLER -> {
                assumeTrue(Jvm.hasVirtualThreads());
                Callable<Boolean> caller = () -> {
                    Async.run(body);
                    return true;
                };
                Jvm.onVirtualThread(caller).get();
            }
            case TASK_OF_RUN -> Async.run(() -> Async.async(body).await());
            case TASK_OF_A_STARTED_LOOP -> runOn(EventLoop.start(), body);
            case TASK_OF_A_CREATED_LOOP -> runOn(EventLoop.create(), body);
        }
    }

    private static void beside(Promise<?> other, CheckedRunnable body) throws Exception {
        try {
            body.run();
        } finally {
            other.cancel();
        }
    }

    private static void keepBusy() throws Exception {
        while (true) {
            EventLoop.current().idle().await();
        }
    }

    private static void runOn(EventLoop loop, CheckedRunnable body) throws Exception {
        try (loop) {
            loop.async(body).await();
        }
    }
}
