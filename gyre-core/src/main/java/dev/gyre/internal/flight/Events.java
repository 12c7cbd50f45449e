package dev.gyre.internal.flight;

import dev.gyre.internal.thread.Mode;
import dev.gyre.internal.thread.VirtualThreads;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

/** The events, apart from {@link Flight}, so that a JVM without the recorder's module never loads them. */
final class Events {
    private Events() {}

    static Flight.@Nullable Span beginTask() {
        TaskEvent event = new TaskEvent();
        if (!event.isEnabled()) {
            return null;
        }
        event.begin();
        return event;
    }

    static Flight.@Nullable Span beginStep() {
        LongStepEvent event = new LongStepEvent();
        if (!event.isEnabled()) {
            return null;
        }
        event.begin();
        return event;
    }

    static void unhandled(Object loop, Throwable failure) {
        UnhandledFailureEvent event = new UnhandledFailureEvent();
        if (event.isEnabled()) {
            StackTraceElement[] stack = failure.getStackTrace();
            event.loop = loop.toString();
            event.type = failure.getClass();
            event.message = failure.getMessage();
            event.thrownAt = stack.length == 0 ? null : stack[0].toString();
            spaceOut();
            event.commit();
        }
    }

    /** JDK 25 drops the first event that a carrier writes after one of a thread that it has carried. */
    private static void spaceOut() {
        if (Mode.best() == Mode.CARRIED && !VirtualThreads.isVirtual(Thread.currentThread())) {
            new SpacerEvent().commit();
        }
    }

    @Name("dev.gyre.Spacer")
    @Label("Spacer")
    @Description("Means nothing: it is written first, where the JDK may drop an event")
    @Category("Gyre")
    @StackTrace(false)
    static final class SpacerEvent extends Event {}

    @Name("dev.gyre.Task")
    @Label("Task")
    @Description("A task, from its start to its end")
    @Category("Gyre")
    @StackTrace(false)
    static final class TaskEvent extends Event implements Flight.Span {
        @Label("Loop")
        @Nullable
        String loop;

        @Label("Task")
        @Nullable
        String task;

        @Label("Outcome")
        @Nullable
        String outcome;

        @Override
        public void finish(Object on, String what, @Nullable String how) {
            end();
            if (shouldCommit()) {
                loop = on.toString();
                task = what;
                outcome = how;
                spaceOut();
                commit();
            }
        }
    }

    @Name("dev.gyre.LongStep")
    @Label("Long Step")
    @Description("A task or handler that held its loop, so that nothing else could run there")
    @Category("Gyre")
    @StackTrace(false)
    @Threshold("10 ms")
    static final class LongStepEvent extends Event implements Flight.Span {
        @Label("Loop")
        @Nullable
        String loop;

        @Label("Step")
        @Nullable
        String step;

        @Override
        public void finish(Object on, String what, @Nullable String how) {
            end();
            if (shouldCommit()) {
                loop = on.toString();
                step = what;
                spaceOut();
                commit();
            }
        }
    }

    @Name("dev.gyre.UnhandledFailure")
    @Label("Unhandled Failure")
    @Description("A failure that nothing looked at")
    @Category("Gyre")
    @StackTrace(false)
    static final class UnhandledFailureEvent extends Event {
        @Label("Loop")
        @Nullable
        String loop;

        @Label("Type")
        @Nullable
        Class<?> type;

        @Label("Message")
        @Nullable
        String message;

        @Label("Thrown At")
        @Nullable
        String thrownAt;
    }
}
