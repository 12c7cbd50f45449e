package dev.gyre.bench.run;

import dev.gyre.bench.harness.Misuse;
import dev.gyre.bench.load.Services;
import java.util.ArrayList;
import java.util.List;

/** What ./bench starts, in the project's root, once it has built this module. */
public final class Main {
    private static final String USAGE = """
            ./bench ROW...            run and print these rows; "chain" stands for every chain-* row
            ./bench --report [ROW...] write the last run of these rows, or of all that have one, into the docs
            ./bench                   run every row and write it into the docs, in about 45 minutes
            ./bench --smoke [ROW...]  call each benchmark briefly, and fail on any error or wrong result
            ./bench --against COMMIT [ROW...]
                                      measure Gyre's own contenders on that commit and on the working tree, and print
                                      whether each costs at most 5% more; nothing is saved. With no row: await, tasks,
                                      chain, all and heap-task, carried and with no flag, in about 7 minutes

            For the service rows, which run apart from the others:
              --long          more rounds, longer loads and a longer warm-up, for about three times as long
              --rounds N, --seconds N, --warm-up N
                              rounds, seconds of each load, and seconds for which each server warms up
              --styles A,B    only these styles; nothing is saved. On Vert.x: no-flag, carried, callbacks, virtual,
                              kotlin, no-flag-21, callbacks-21, virtual-21. On Spring: no-flag, carried, futures,
                              structured
              --loops N       only on 1 loop, or only on 2; nothing is saved
              --jvm OPTION    one more option for each server's JVM, with {style} for its name; nothing is saved

            For the other rows:
              --long          more forks and longer iterations, for about five times as long
              --forks N       with --against: N forks of each side, not 5 (3 for heap), to settle a verdict marked "?"
              --only REGEX    only the contenders whose names match; nothing is saved
              -- OPTION...    JMH's options, such as -prof gc, with its full output; nothing is saved

            Rows:""";
    private static final List<String> ACTIONS = List.of("--smoke", "--report", "--against", "--help", "-h");

    private Main() {}

    /** Exits with 1 if a benchmark fails, and with 2 if the command line is wrong. A missed target is no failure. */
    public static void main(String[] words) throws Exception {
        try {
            System.exit(run(List.of(words)) ? 0 : 1);
        } catch (Misuse misuse) {
            System.err.println(misuse.getMessage());
            System.exit(2);
        }
    }

    private static boolean run(List<String> words) throws Exception {
        List<String> own = words.stream().takeWhile(word -> !word.equals("--")).toList();
        if (own.stream().anyMatch(Services::isName) && own.stream().noneMatch(ACTIONS::contains)) {
            Services.measure(words);
            return true;
        }
        Arguments arguments = Arguments.parse(words);
        return switch (arguments.action()) {
            case MEASURE -> measure(arguments);
            case COMPARE -> new Comparison(arguments).run();
            case SMOKE -> {
                Services.smoke(arguments.serviceRows());
                yield Smoke.run(arguments.rows());
            }
            case REPORT -> {
                Report.write(arguments);
                yield true;
            }
            case HELP -> {
                System.out.println(USAGE);
                Services.titles().forEach((id, title) -> System.out.printf("  %-16s %s%n", id, title));
                Rows.all().forEach(row -> System.out.printf("  %-16s %s%n", row.id(), row.title()));
                yield true;
            }
        };
    }

    private static boolean measure(Arguments arguments) throws Exception {
        long start = System.nanoTime();
        Measurer measurer = new Measurer(arguments);
        List<Result> results = new ArrayList<>();
        for (Row row : arguments.rows()) {
            Result result = measurer.measure(row);
            results.add(result);
            if (arguments.isStandard()) {
                result.save();
            }
        }
        System.out.printf("%n%s%nTook %d s.%n", Tables.targets(results), (System.nanoTime() - start) / 1_000_000_000);
        if (arguments.isStandard() && arguments.namesNoRow()) {
            Services.measure(arguments.longer() ? List.of("service", "--long") : List.of("service"));
            Report.write(arguments);
        }
        return results.stream().noneMatch(Result::hasFailure);
    }
}
