package dev.gyre.internal.event;

import dev.gyre.internal.loop.Durations;
import dev.gyre.internal.loop.TimerAction;
import dev.gyre.internal.loop.TimerQueue;
import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.PromiseLoop;
import org.jspecify.annotations.Nullable;

/** A promise with a timer, which fulfils with null when that is due. */
public class Delay extends Cell implements TimerAction {
    long deadline;
    private TimerQueue.@Nullable Timer timer;

    public Delay(PromiseLoop loop, long deadline) {
        super(loop);
        this.deadline = deadline;
    }

    @Override
    protected void begin() {
        timer = loop.timers.add(deadline, this);
    }

    @Override
    public final void onDue() {
        timer = null;
        elapse();
    }

    void elapse() {
        settle(fulfilment(null));
    }

    @Override
    protected void cleanUp() {
        loop.timers.remove(timer);
        timer = null;
    }

    @Override
    public String describe() {
        return deadline == TimerQueue.NEVER
                ? "a timer that is never due"
                : "a timer due in " + Durations.format(Math.max(0, deadline - loop.now()));
    }
}
