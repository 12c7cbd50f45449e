package dev.gyre.test.internal.search;

import dev.gyre.CheckedRunnable;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;

/** Runs a stored schedule, and refuses to pass a run that has not followed it. */
public final class Replay {
    private Replay() {}

    public static void run(String schedule, CheckedRunnable body) throws Exception {
        Course course = Course.replaying(schedule);
        try {
            new Simulator(course).run(body);
        } catch (Throwable failure) {
            // A failure is news whatever led to it, so it stays in front.
            String misfit = course.misfit();
            if (misfit != null) {
                failure.addSuppressed(doesNotFit(schedule, misfit));
            }
            throw failure;
        }
        String misfit = course.misfit();
        if (misfit != null) {
            throw doesNotFit(schedule, misfit);
        }
    }

    private static IllegalStateException doesNotFit(String schedule, String misfit) {
        return new IllegalStateException("The schedule \"" + schedule + "\" no longer fits this program: " + misfit
                + ". The code has changed since it was recorded, so this run has not tested what that one did. Search"
                + " again, with Simulation.explore or @AsyncTest(schedules = ...).");
    }
}
