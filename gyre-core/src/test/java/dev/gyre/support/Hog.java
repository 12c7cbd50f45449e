package dev.gyre.support;

import dev.gyre.EventLoop;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

/** Ways to keep a loop busy until told that it is enough. */
public enum Hog {
    HANDLERS_QUEUE_HANDLERS {
        @Override
        public void start(EventLoop loop, AtomicBoolean enough) {
            if (!enough.get()) {
                loop.execute(() -> start(loop, enough));
            }
        }
    },
    @SuppressWarnings("CheckReturnValue")
    TASKS_START_TASKS {
        @Override
        public void start(EventLoop loop, AtomicBoolean enough) {
            if (!enough.get()) {
                loop.async(() -> start(loop, enough));
            }
        }
    },
    @SuppressWarnings("CheckReturnValue")
    A_TASK_AWAITS_HANDLERS {
        @Override
        public void start(EventLoop loop, AtomicBoolean enough) {
            loop.async(() -> {
                while (!loop.submit(enough::get).await()) {
                    Thread.onSpinWait();
                }
            });
        }
    },
    @SuppressWarnings("CheckReturnValue")
    TIMERS_SET_TIMERS {
        @Override
        public void start(EventLoop loop, AtomicBoolean enough) {
            if (!enough.get()) {
                loop.schedule(Duration.ZERO, () -> start(loop, enough));
            }
        }
    };

    public abstract void start(EventLoop loop, AtomicBoolean enough);
}
