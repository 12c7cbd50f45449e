package dev.gyre.bench.run;

import dev.gyre.bench.harness.Jvm;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Calls each contender once, at a small size, to see that it runs and computes the right result. Nothing is timed. */
final class Smoke {
    private Smoke() {}

    /** Starts one JVM of each kind, in which all its contenders run, and tells whether they all passed. */
    static boolean run(List<Row> rows) throws IOException, InterruptedException {
        boolean passed = true;
        for (Jvm jvm : Jvm.values()) {
            boolean used =
                    rows.stream().flatMap(row -> row.contenders().stream()).anyMatch(each -> each.jvm() == jvm);
            if (used && jvm.launcher().isPresent()) {
                System.out.println(jvm + ": " + jvm.probe());
                List<String> arguments = Stream.concat(
                                Stream.of(jvm.name()), rows.stream().map(Row::id))
                        .toList();
                passed &= jvm.process(Smoke.class, arguments).start().waitFor() == 0;
            }
        }
        return passed;
    }

    /** Takes the kind of JVM that this is, and then the ids of rows. */
    public static void main(String[] arguments) {
        // The lock keeps two measurements apart, and this is not one.
        System.setProperty("jmh.ignoreLock", "true");
        System.setProperty("bench.smoke", "true");
        Jvm jvm = Jvm.valueOf(arguments[0]);
        boolean passed = true;
        for (Row row : Rows.all()) {
            for (Contender contender : row.contenders()) {
                if (contender.jvm() == jvm && List.of(arguments).contains(row.id())) {
                    passed &= passes(row, contender);
                }
            }
        }
        System.exit(passed ? 0 : 1);
    }

    private static boolean passes(Row row, Contender contender) {
        ChainedOptionsBuilder options = Jmh.select(row, contender)
                .forks(0)
                .mode(Mode.SingleShotTime)
                .warmupIterations(0)
                .measurementIterations(1)
                .verbosity(VerboseMode.SILENT);
        try {
            Jmh.run(row, options);
            System.out.println("  ok      " + row.id() + ": " + contender.name());
            return true;
        } catch (RunnerException failure) {
            System.out.println("  FAILED  " + row.id() + ": " + contender.name());
            failure.printStackTrace(System.out);
            return false;
        }
    }
}
