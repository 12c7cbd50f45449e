package dev.gyre.internal.loop;

import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.StalledException;
import dev.gyre.UnhandledRejectionException;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a builder makes a loop with. Times are in nanoseconds. */
public record Settings(
        long serial,
        @Nullable String name,
        @Nullable Consumer<? super Throwable> onUnhandled,
        long stallTimeout,
        long blockedWarning,
        long closeTimeout,
        @Nullable UnaryOperator<Runnable> context,
        Loop.@Nullable Group group,
        Constructors constructors) {

    /** The switch with which stress tests shrink internal sizes, so that rare paths become common. */
    static final boolean SHRUNK = Boolean.getBoolean("dev.gyre.internal.shrink");

    /** The engine's one way to make the public types whose constructors are hidden. */
    public record Constructors(
            Function<Promise<?>, Deferred<?>> deferred,
            Function<String, StalledException> stalled,
            BiFunction<Throwable, Long, UnhandledRejectionException> unhandled) {}

    public String displayName() {
        return name != null ? name : "gyre-" + serial;
    }
}
