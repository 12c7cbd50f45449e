package dev.gyre.bench.run;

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

/**
 * One run of one row.
 *
 * @param setting the hardware and the JDKs
 * @param method the forks and iterations
 * @param samples by contender: each measured iteration's score
 * @param excuses by contender: why it has no samples
 */
record Result(Row row, String setting, String method, Map<String, List<Double>> samples, Map<String, String> excuses) {
    static final String FAILED = "failed";
    static final String NO_JDK = "skipped: no JDK 17";
    static final Path FOLDER = Path.of("benchmarks", "target", "results");

    Optional<Score> score(Contender contender) {
        return Optional.ofNullable(samples.get(contender.name())).map(Score::of);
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
        return new Result(row, saved.getProperty("setting", ""), saved.getProperty("method", ""), samples, excuses);
    }

    private static Path file(Row row) {
        return FOLDER.resolve(row.id() + ".properties");
    }
}
