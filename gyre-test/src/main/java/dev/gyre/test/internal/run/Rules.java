package dev.gyre.test.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The rules of {@code Simulation.always} in one run. For the thread that holds the loop. */
public final class Rules {
    /** A rule that does not hold. Its stack trace is that of the call which stated the rule. */
    public static final class Broken extends AssertionError {
        private static final long serialVersionUID = 1;

        private Broken(Rule rule, @Nullable Throwable cause) {
            super("The rule \"" + rule.name + "\" " + (cause == null ? "is broken" : "could not be checked"), cause);
            setStackTrace(rule.stated.getStackTrace());
        }
    }

    private record Rule(String name, BooleanSupplier holds, Throwable stated) {}

    private final List<Rule> rules = new ArrayList<>(0);
    private boolean isChecking;

    void add(String name, BooleanSupplier holds) {
        refuseInARule("Simulation.always");
        rules.add(new Rule(name, holds, new Throwable()));
    }

    boolean isEmpty() {
        return rules.isEmpty();
    }

    /** Gives the failure of the first rule that does not hold, if any. */
    @Nullable
    Broken check() {
        isChecking = true;
        try {
            for (Rule rule : rules) {
                try {
                    if (!rule.holds.getAsBoolean()) {
                        return new Broken(rule, null);
                    }
                } catch (Throwable thrown) {
                    return new Broken(rule, thrown);
                }
            }
            return null;
        } finally {
            isChecking = false;
        }
    }

    /** A rule runs between steps, on the thread of whichever task ran last, and must not act as that task. */
    void refuseInARule(String construct) {
        if (isChecking) {
            throw new IllegalStateException(
                    construct + " was called in a rule of Simulation.always, which is checked"
                            + " between steps. A rule may only read state: do this in a task, and let the rule read the result.");
        }
    }
}
