package dev.gyre.bench.run;

import dev.gyre.bench.harness.Jvm;
import dev.gyre.bench.harness.Machine;
import dev.gyre.bench.harness.Misuse;
import dev.gyre.bench.harness.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.TimeValue;

/** Measures rows, each contender in JVMs of its own, and prints each score as it comes. */
final class Measurer {
    private final Arguments arguments;
    private final CommandLineOptions given;
    private final String setting;

    Measurer(Arguments arguments) throws IOException, InterruptedException {
        this.arguments = arguments;
        try {
            given = new CommandLineOptions(arguments.jmh().toArray(String[]::new));
        } catch (CommandLineOptionException refused) {
            throw new Misuse("JMH refused its options: " + refused.getMessage(), refused);
        }
        if (!given.getIncludes().isEmpty()) {
            throw new Misuse("JMH has no option " + given.getIncludes() + ". Name rows before the --.");
        }
        if (arguments.action() == Arguments.Action.COMPARE
                && given.getForkCount().hasValue()) {
            throw new Misuse("With --against, use --forks N in place of JMH's -f.");
        }
        setting = Machine.describe() + "; " + String.join(" and ", Jvm.probeAll());
        System.out.println(setting);
        Files.createDirectories(Page.RESULTS);
    }

    Result measure(Row row) {
        Plan plan = arguments.planOf(row);
        System.out.printf("%n%s: %s%n", row.id(), row.title());
        List<Contender> contenders = arguments.contendersOf(row);
        // The contenders take turns, a fork at a time, so that a slow spell of the machine does not fall on one alone.
        int forks = given.getForkCount().orElse(plan.forks());
        Result result = new Result(row, setting, plan.toString(), Math.max(1, forks), new HashMap<>(), new HashMap<>());
        for (int fork = 1; fork <= Math.max(1, forks); fork++) {
            for (Contender contender : contenders) {
                if (contender.jvm().launcher().isEmpty()) {
                    result.excuses().put(contender.name(), Result.NO_JDK);
                } else if (!result.excuses().containsKey(contender.name())) {
                    measure(contender, options(row, contender, plan).forks(Math.min(1, forks)), fork, result);
                }
                if (fork >= forks) {
                    System.out.printf("  %-38s %s%n", contender.name(), Tables.scoreOf(contender, result));
                }
            }
        }
        return result;
    }

    private void measure(Contender contender, ChainedOptionsBuilder options, int fork, Result result) {
        List<Double> samples = runFork(result.row(), contender, options, String.valueOf(fork));
        if (samples.isEmpty()) {
            result.samples().remove(contender.name());
            result.excuses().put(contender.name(), Result.FAILED);
        } else {
            result.samples()
                    .computeIfAbsent(contender.name(), name -> new ArrayList<>())
                    .addAll(samples);
        }
    }

    /** Gives the score of each measured iteration. If the fork fails, prints why and gives none. */
    List<Double> runFork(Row row, Contender contender, ChainedOptionsBuilder options, String label) {
        String name = row.id() + "." + contender.name() + "." + label;
        Path log = Page.RESULTS.resolve(name.replaceAll("[^\\w.]+", "-") + ".log");
        if (arguments.jmh().isEmpty()) {
            options.output(log.toString());
        }
        try {
            return Jmh.run(row, options);
        } catch (RunnerException failure) {
            System.err.println(failure.getMessage() + (arguments.jmh().isEmpty() ? " (see " + log + ")" : ""));
            Stream.ofNullable(failure.getCause())
                    .flatMap(cause -> Stream.of(cause.getSuppressed()))
                    .forEach(System.err::println);
            return List.of();
        }
    }

    /** Gives the plan's options, but for those that the command line sets. */
    ChainedOptionsBuilder options(Row row, Contender contender, Plan plan) {
        List<String> flags = new ArrayList<>(contender.jvm().flags());
        flags.add("-XX:+UseG1GC");
        flags.addAll(plan.heap());
        flags.addAll(given.getJvmArgs().orElse(List.of()));
        TimeValue time = TimeValue.milliseconds(plan.millis());
        return Jmh.select(row, contender)
                .parent(given)
                .jvm(given.getJvm().orElse(contender.jvm().launcher().orElseThrow()))
                .jvmArgs(flags.toArray(String[]::new))
                .warmupIterations(given.getWarmupIterations().orElse(plan.warmUps()))
                .warmupTime(given.getWarmupTime().orElse(time))
                .measurementIterations(given.getMeasurementIterations().orElse(plan.iterations()))
                .measurementTime(given.getMeasurementTime().orElse(time))
                .timeout(given.getTimeout().orElse(TimeValue.minutes(5)));
    }
}
