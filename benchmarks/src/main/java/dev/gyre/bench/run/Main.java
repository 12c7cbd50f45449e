package dev.gyre.bench.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** What ./bench starts, in the project's root, once it has built this module. */
public final class Main {
    private static final String USAGE = """
            ./bench                   run every row, and rewrite docs/performance.md and its chart
            ./bench ROW...            run and print these rows; "chain" stands for every chain-* row
            ./bench --report          rewrite the docs from the last run of each row
            ./bench --report ROW...   rewrite only the figures of these rows, which must have no peers
            ./bench --smoke [ROW...]  call each benchmark once, and fail on any error
            ./bench --against COMMIT [ROW...]
                                      measure Gyre's own contenders on that commit and on the working tree, and print
                                      whether each costs at most 5% more; nothing is saved. With no row: await, tasks,
                                      chain, all and heap-task, carried and with no flag, in about 6 minutes

              --long          more forks and longer iterations, for about five times as long
              --forks N       with --against: N forks of each side, not 5 (3 for heap), to settle a verdict marked "?"
              --only REGEX    only the contenders whose names match; nothing is saved
              -- OPTION...    JMH's options, such as -prof gc, with its full output; nothing is saved

            Rows:""";

    private Main() {}

    /** Exits with 1 if a benchmark fails, and with 2 if the command line is wrong. A missed target is no failure. */
    public static void main(String[] words) throws Exception {
        try {
            System.exit(run(Arguments.parse(List.of(words))) ? 0 : 1);
        } catch (Arguments.Invalid invalid) {
            System.err.println(invalid.getMessage());
            System.exit(2);
        }
    }

    private static boolean run(Arguments arguments) throws Exception {
        return switch (arguments.action()) {
            case MEASURE -> measure(arguments);
            case COMPARE -> new Comparison(arguments).run();
            case SMOKE -> Smoke.run(arguments.rows());
            case REPORT -> report(arguments);
            case HELP -> {
                System.out.println(USAGE);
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
        if (arguments.isStandard() && arguments.named().isEmpty()) {
            Page.rewrite(results);
        }
        return results.stream().noneMatch(Result::hasFailure);
    }

    private static boolean report(Arguments arguments) throws IOException {
        List<String> missing = arguments.rows().stream()
                .filter(row -> !Result.isSaved(row))
                .map(Row::id)
                .toList();
        if (!missing.isEmpty()) {
            throw new Arguments.Invalid("Some rows have no saved run, so the page would lose their figures. First run:"
                    + " ./bench " + String.join(" ", missing));
        }
        List<Result> results = new ArrayList<>();
        for (Row row : arguments.rows()) {
            results.add(Result.load(row));
        }
        System.out.println(Tables.targets(results));
        if (arguments.named().isEmpty()) {
            Page.rewrite(results);
        } else {
            Page.update(results);
        }
        return true;
    }
}
