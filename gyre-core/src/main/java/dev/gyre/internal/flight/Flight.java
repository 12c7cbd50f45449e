package dev.gyre.internal.flight;

import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/** Makes the events. Their classes load only once the recorder is running, since that would start it up. Any thread. */
public final class Flight {
    /** A stretch of time that is being measured. */
    public interface Span {
        /** Ends it, and records it if the recording wants that. Only a task has an outcome. */
        void finish(Object loop, String what, @Nullable String outcome);
    }

    private static final boolean HAS_RECORDER = ModuleLayer.boot()
            .findModule("jdk.jfr")
            .filter(Flight.class.getModule()::canRead)
            .isPresent();

    private Flight() {}

    /** Gives null unless tasks are being recorded. */
    public static @Nullable Span beginTask() {
        return isOn() ? Events.beginTask() : null;
    }

    /** Gives null unless long steps are being recorded. */
    public static @Nullable Span beginStep() {
        return isOn() ? Events.beginStep() : null;
    }

    public static void onUnhandled(Object loop, Throwable failure) {
        if (isOn()) {
            Events.unhandled(loop, failure);
        }
    }

    private static boolean isOn() {
        return HAS_RECORDER && FlightRecorder.isInitialized();
    }
}
