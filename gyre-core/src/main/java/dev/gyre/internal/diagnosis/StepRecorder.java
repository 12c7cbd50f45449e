package dev.gyre.internal.diagnosis;

import dev.gyre.internal.flight.Flight;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.task.Task;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Times each step of a loop, while the flight recorder wants long ones. For the thread that holds the loop. */
public final class StepRecorder {
    private final Loop loop;
    private Flight.@Nullable Span span;
    private String step = "";

    public StepRecorder(Loop loop) {
        this.loop = loop;
    }

    /** Takes what holds the loop until the first step: the caller of {@code Async.run}, or null. */
    public void onTurnBegun(@Nullable Task holder) {
        // A simulator has the turn's observer, and its steps take no time.
        span = loop.simulator == null ? Flight.beginStep() : null;
        if (span != null) {
            step = holder == null ? "calls from other threads" : holder.describe();
            loop.turn.observe(this::beforeStep);
        }
    }

    public void onTurnEnded() {
        if (span != null) {
            span.finish(loop, step, null);
            span = null;
            loop.turn.observe(null);
        }
    }

    private void beforeStep(Runnable next) {
        Objects.requireNonNull(span).finish(loop, step, null);
        step = next instanceof Task task ? task.describe() : "a handler";
        span = Flight.beginStep();
        if (span == null) {
            loop.turn.observe(null);
        }
    }
}
