package dev.gyre.test.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The rules of {@code Simulation.always} in one run. For the thread that holds the loop. */
public final class Rules {
    private record Rule(String name, BooleanSupplier holds, Throwable stated) {}

    private final List<Rule> rules = new ArrayList<>(0);
    private boolean isChecking;

    /** Says whether {@code failure} is that of a rule. */
    public static boolean isBreach(Throwable failure) {
        StackTraceElement[] stack = failure.getStackTrace();
        return stack.length > 0 && stack[0].getClassName().equals(Rules.class.getName());
    }

    void add(String name, BooleanSupplier holds) {
        refuseInARule("Simulation.always");
        rules.add(new Rule(name, holds, new Throwable()));
    }

    boolean isEmpty() {
        return rules.isEmpty();
    }

    /** Gives the failure of the first rule that does not hold, if any. */
    @Nullable
    AssertionError check() {
        isChecking = true;
        try {
            for (Rule rule : rules) {
                try {
                    if (!rule.holds.getAsBoolean()) {
                        return breach(rule, "is broken", null);
                    }
                } catch (Throwable thrown) {
                    return breach(rule, "could not be checked", thrown);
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
            throw new IllegalStateException(construct + " was called in a rule of Simulation.always, which is"
                    + " checked between steps. A rule may only read state: do this in a task, and let the rule read"
                    + " the result.");
        }
    }

    /** Its stack trace is that of the call which stated the rule. */
    private static AssertionError breach(Rule rule, String problem, @Nullable Throwable cause) {
        AssertionError breach = new AssertionError("The rule \"" + rule.name + "\" " + problem, cause);
        breach.setStackTrace(rule.stated.getStackTrace());
        return breach;
    }
}
