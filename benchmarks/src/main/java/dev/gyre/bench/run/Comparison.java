package dev.gyre.bench.run;

import dev.gyre.bench.harness.Jvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Measures Gyre's contenders on the working tree and on a commit, with the same compiled benchmarks. */
final class Comparison {
    /** Beyond a row's own, since a whole fork is one sample here, and an error needs three. */
    private static final int MORE_FORKS = 2;

    private final Arguments arguments;
    private final Measurer measurer;
    private final Build tree;
    private final Build commit;

    Comparison(Arguments arguments) throws IOException, InterruptedException {
        this.arguments = arguments;
        // ./bench has built the commit, in a folder that bears its hash.
        Path built = Path.of(System.getProperty("bench.against")).toRealPath();
        commit = new Build(built.getFileName().toString().substring(0, 7), built);
        tree = new Build("working tree", Path.of("").toRealPath());
        tree.select();
        measurer = new Measurer(arguments);
        commit.select();
        Jvm.probeAll();
    }

    /** Prints each ratio as it comes and then all of them, and tells whether every benchmark ran. */
    boolean run() {
        long start = System.nanoTime();
        List<Change> changes = new ArrayList<>();
        boolean passed = true;
        for (Row row : arguments.rows()) {
            System.out.printf("%n%s: %s%n", row.id(), row.title());
            for (Contender contender : arguments.contendersOf(row)) {
                String outcome = Result.NO_JDK;
                if (contender.jvm().launcher().isPresent()) {
                    Optional<Change> change = measure(row, contender);
                    change.ifPresent(changes::add);
                    passed &= change.isPresent();
                    outcome = change.map(found -> Tables.times(found.cost())).orElse(Result.FAILED);
                }
                System.out.printf("  %-38s %s%n", contender.name(), outcome);
            }
        }
        System.out.printf(
                "%n%s%nTook %d s.%n",
                Tables.changes(commit.name(), changes), (System.nanoTime() - start) / 1_000_000_000);
        if (!passed) {
            System.err.println("Some contenders failed, as shown above, and are not in the table.");
        }
        return passed;
    }

    private Optional<Change> measure(Row row, Contender contender) {
        Plan plan = arguments.planOf(row);
        int forks = Objects.requireNonNullElse(arguments.forks(), plan.forks() + MORE_FORKS);
        List<Double> before = new ArrayList<>();
        List<Double> after = new ArrayList<>();
        for (int fork = 1; fork <= forks; fork++) {
            // Each goes first in turn, or a machine that grows steadily slower would always favour the same one.
            for (Build build : fork % 2 == 0 ? List.of(tree, commit) : List.of(commit, tree)) {
                build.select();
                var options = measurer.options(row, contender, plan)
                        .forks(1)
                        .addProfiler(Build.Check.class.getName(), build.root().toString());
                List<Double> samples = measurer.runFork(row, contender, options, build.name() + " " + fork);
                if (samples.isEmpty()) {
                    return Optional.empty();
                }
                (build == commit ? before : after).add(Score.of(samples).mean());
            }
        }
        return Optional.of(new Change(row, contender, before, after));
    }
}
