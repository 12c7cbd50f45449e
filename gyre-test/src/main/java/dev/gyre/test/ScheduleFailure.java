package dev.gyre.test;

import dev.gyre.test.internal.search.Finding;
import dev.gyre.test.internal.search.Report;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Says that a test failed on one explored schedule. The cause is that failure. The message is about the <em>shrunk</em>
 * run, which has the fewest faults and odd timings that were found to fail in the same way: what those are, the code
 * that replays it, its timeline and its last steps.
 */
public final class ScheduleFailure extends AssertionError {
    private static final long serialVersionUID = 1;

    private final long seed;
    private final String schedule;

    /** A string, since a path cannot be serialized. */
    private final @Nullable String timeline;

    ScheduleFailure(Finding finding, Report report) {
        super(report.message(), finding.failure());
        Path page = report.timeline();
        this.seed = finding.seed();
        this.schedule = report.schedule();
        this.timeline = page == null ? null : page.toString();
    }

    /**
     * Gives the seed with which {@link Simulation#run(long, java.util.concurrent.Callable)} repeats the run as it was
     * first found.
     */
    public long seed() {
        return seed;
    }

    /** Gives the string with which {@link Simulation#replay} repeats the shrunk run, in this and any later Gyre. */
    public String schedule() {
        return schedule;
    }

    /**
     * Gives the HTML file that draws the shrunk run.
     *
     * @throws IllegalStateException if it could not be written, not even among the temporary files
     */
    public Path timeline() {
        if (timeline == null) {
            throw new IllegalStateException(
                    "The timeline could not be written. This failure's message says why.", this);
        }
        return Path.of(timeline);
    }
}
