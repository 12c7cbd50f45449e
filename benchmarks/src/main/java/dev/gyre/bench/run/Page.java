package dev.gyre.bench.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Rewrites the generated part of the performance page, and its chart. */
final class Page {
    private static final Path PAGE = Path.of("docs", "performance.md");
    private static final Path CHART = Path.of("docs", "performance.svg");
    private static final String BEGIN = "<!-- ./bench rewrites from here -->";
    private static final String END = "<!-- ./bench rewrites up to here -->";

    private static final String SETTING = "Measured on ";
    private static final String HEADING = "\n### ";

    private Page() {}

    static void rewrite(List<Result> results) throws IOException {
        changeFigures(old -> figures(results));
        Files.writeString(CHART, Chart.draw(results));
        System.out.println("Wrote " + PAGE + " and " + CHART + ".");
    }

    /** Writes the figures of rows that are not in the chart, and keeps all others. */
    static void update(List<Result> results) throws IOException {
        changeFigures(old -> withRows(old, results, Rows.all()));
        System.out.println("Wrote " + PAGE + ".");
    }

    static String figures(List<Result> results) {
        String setting = results.get(0).setting();
        StringBuilder text = new StringBuilder("\n\n" + SETTING + setting + ".\n\n")
                .append("![Gyre against each peer, on a logarithmic scale](" + CHART.getFileName() + ")\n")
                .append(HEADING + "Targets\n\n")
                .append(Tables.targets(results));
        results.forEach(result -> text.append(HEADING).append(section(result, setting)));
        return text.append('\n').toString();
    }

    /** Gives {@code figures} with {@code results} added or put in place of older ones, in the order of {@code rows}. */
    static String withRows(String figures, List<Result> results, List<Row> rows) {
        List<String> parts = List.of((figures.stripTrailing() + '\n').split(HEADING));
        String setting = parts.get(0).replaceFirst("(?s).*?" + SETTING + "(.*?)\\.\n.*", "$1");
        List<List<String>> oldTargets = Tables.parse(parts.get(1));
        List<List<String>> targets = new ArrayList<>(oldTargets.subList(0, 1));
        StringBuilder sections = new StringBuilder();
        for (Row row : rows) {
            List<Result> fresh =
                    results.stream().filter(result -> result.row().equals(row)).toList();
            (fresh.isEmpty() ? oldTargets : Tables.parse(Tables.targets(fresh)))
                    .stream().filter(line -> line.get(0).equals(row.id())).forEach(targets::add);
            fresh.stream()
                    .map(result -> section(result, setting))
                    .findAny()
                    .or(() -> parts.stream()
                            .filter(part -> part.contains(command(row)))
                            .findAny())
                    .ifPresent(section -> sections.append(HEADING).append(section));
        }
        return parts.get(0) + HEADING + "Targets\n\n" + Tables.format(targets) + sections + '\n';
    }

    private static void changeFigures(UnaryOperator<String> change) throws IOException {
        String page = Files.readString(PAGE);
        int begin = page.indexOf(BEGIN);
        int end = page.indexOf(END);
        if (begin < 0 || end < begin) {
            throw new Arguments.Invalid(PAGE + " has lost its markers. Put back the lines " + BEGIN + " and " + END
                    + ", then run ./bench --report.");
        }
        int start = begin + BEGIN.length();
        Files.writeString(
                PAGE, page.substring(0, start) + change.apply(page.substring(start, end)) + page.substring(end));
    }

    private static String section(Result result, String setting) {
        return result.row().title() + "\n\n" + command(result.row()) + ": " + result.method()
                + (result.setting().equals(setting) ? "" : ", on " + result.setting()) + ".\n\n"
                + Tables.scores(result);
    }

    private static String command(Row row) {
        return "`./bench " + row.id() + "`";
    }
}
