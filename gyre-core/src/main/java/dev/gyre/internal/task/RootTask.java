package dev.gyre.internal.task;

import dev.gyre.internal.promise.Handlers;
import dev.gyre.internal.thread.StackRoom;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The caller of {@code Async.run}, as a task. It has no one to switch to: while it awaits, it runs the loop. */
public abstract class RootTask extends Task {
    protected RootTask(Tasks tasks) {
        super(tasks, "main");
        thread = Thread.currentThread();
        started = true;
    }

    /** Runs {@code body} as this task, on the calling thread, and gives its outcome. */
    public final Object runInPlace(Callable<?> body) {
        enlist();
        loop.running = this;
        Object outcome = Handlers.call(body);
        loop.running = null;
        end(fulfilment(null));
        return outcome;
    }

    /** Runs turns until this task is the next step, or the loop has closed. Gives the interrupt that it met, if any. */
    protected abstract @Nullable InterruptedException runLoop();

    @Override
    protected final void suspend() throws InterruptedException {
        StackRoom.require();
        loop.running = null;
        InterruptedException interrupt;
        try {
            interrupt = runLoop();
            if (!loop.isClosed()) {
                loop.turn.consume(this);
            }
        } finally {
            loop.running = loop.isClosed() ? null : this;
        }
        if (interrupt != null) {
            throw interrupt;
        }
        if (loop.isClosed()) {
            throw new CancellationException(loop.closedMessage());
        }
    }
}
