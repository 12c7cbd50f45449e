package dev.gyre.test.internal.search;

import dev.gyre.test.internal.run.Simulator;
import org.jspecify.annotations.Nullable;

/** A test that can be run again and again, each time afresh. */
@FunctionalInterface
public interface Trial {
    /** Runs the test in {@code simulator}, and gives its failure, or null if it passes. */
    @Nullable
    Throwable failureIn(Simulator simulator);
}
