package dev.gyre.bench.run;

import dev.gyre.bench.harness.Page;
import dev.gyre.bench.harness.Range;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One run of one row.
 *
 * @param setting the hardware and the JDKs
 * @param method the forks and iterations
 * @param samples by contender: each measured iteration's score, fork after fork
 * @param excuses by contender: why it has no samples
 */
record Result(
        Row row,
        String setting,
        String method,
        int forks,
        Map<String, List<Double>> samples,
        Map<String, String> excuses) {
    static final String FAILED = "failed";
    static final String NO_JDK = "skipped: no JDK 17";
    /** Forks swing if the mean of one is this many times that of another. */
    private static final double SWING = 1.15;

    Optional<Score> score(Contender contender) {
        return Optional.ofNullable(samples.get(contender.name())).map(Score::of);
    }

    /** Gives the range of the means of its forks, or nothing if it has no score. */
    Optional<Range> forksOf(Contender contender) {
        return Optional.ofNullable(samples.get(contender.name())).map(all -> {
            int each = all.size() / forks;
            return Range.of(IntStream.range(0, forks)
                    .mapToObj(fork -> Score.of(all.subList(fork * each, (fork + 1) * each))
                            .mean())
                    .toList());
        });
    }

    boolean swings(Contender contender) {
        return forksOf(contender)
                .filter(range -> range.high() >= SWING * range.low())
                .isPresent();
    }

    /** Gives the worst and best ratio of any two forks of theirs, if the forks of either swing. */
    Optional<Range> ratios(Contender subject, Contender base) {
        if (!swings(subject) && !swings(base)) {
            return Optional.empty();
        }
        return forksOf(subject)
                .flatMap(own -> forksOf(base)
                        .map(other ->
                                Range.of(List.of(ratio(own.low(), other.high()), ratio(own.high(), other.low())))));
    }

    private double ratio(double first, double second) {
        return row.unit().ratio(new Score(first, 0), new Score(second, 0)).mean();
    }

    String excuse(Contender contender) {
        return excuses.getOrDefault(contender.name(), "not run");
    }

    boolean hasFailure() {
        return excuses.containsValue(FAILED);
    }

    void save() throws IOException {
        Properties saved = new Properties();
        saved.setProperty("setting", setting);
        saved.setProperty("method", method);
        saved.setProperty("forks", String.valueOf(forks));
        samples.forEach((name, values) -> saved.setProperty(
                "samples." + name, values.stream().map(String::valueOf).collect(Collectors.joining(" "))));
        excuses.forEach((name, excuse) -> saved.setProperty("excuse." + name, excuse));
        try (Writer out = Files.newBufferedWriter(file(row))) {
            saved.store(out, row.title() + ", in " + row.unit().label);
        }
    }

    static boolean isSaved(Row row) {
        return Files.exists(file(row));
    }

    static Result load(Row row) throws IOException {
        Properties saved = new Properties();
        try (Reader in = Files.newBufferedReader(file(row))) {
            saved.load(in);
        }
        Map<String, List<Double>> samples = new HashMap<>();
        Map<String, String> excuses = new HashMap<>();
        for (Contender contender : row.contenders()) {
            String name = contender.name();
            String values = saved.getProperty("samples." + name);
            if (values != null) {
                samples.put(
                        name,
                        Pattern.compile(" ")
                                .splitAsStream(values)
                                .map(Double::valueOf)
                                .toList());
            } else {
                excuses.put(name, saved.getProperty("excuse." + name, "not run"));
            }
        }
        return new Result(
                row,
                saved.getProperty("setting", ""),
                saved.getProperty("method", ""),
                Integer.parseInt(saved.getProperty("forks", "1")),
                samples,
                excuses);
    }

    private static Path file(Row row) {
        return Page.RESULTS.resolve(row.id() + ".properties");
    }
}
