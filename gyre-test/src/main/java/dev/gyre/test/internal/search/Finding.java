package dev.gyre.test.internal.search;

import dev.gyre.test.internal.run.Journal;
import dev.gyre.test.internal.run.Simulator;
import org.jspecify.annotations.Nullable;

/**
 * The first run of a search that failed.
 *
 * @param number the place of its schedule in the search, from 1
 * @param journal null if the run was not recorded
 */
public record Finding(
        Search search,
        int number,
        long seed,
        Simulator run,
        Throwable failure,
        @Nullable Journal journal) {}
