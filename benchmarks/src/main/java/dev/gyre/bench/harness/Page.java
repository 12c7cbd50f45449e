package dev.gyre.bench.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A generated stretch of a Markdown page, with one entry for each row that has been measured. An entry is known by the
 * first command in it, so one can be written anew while the others stay as they are.
 *
 * @param name what its markers call it
 * @param heading the head of the table whose lines are its entries, or nothing if they are sections
 */
public record Page(Path file, String name, String heading) {
    /** Where a run leaves its figures and logs. */
    public static final Path RESULTS = Path.of("benchmarks", "target", "results");
    /** What a user needs in order to choose. */
    public static final Path MANUAL = Path.of("docs", "performance.md");
    /** Every contender and every target. */
    public static final Path FIGURES = Path.of("benchmarks", "figures.md");

    private static final Pattern COMMAND = Pattern.compile("`\\./bench ([\\w-]+)`");

    public static Page sections(Path file, String name) {
        return new Page(file, name, "");
    }

    /** Gives what each entry must name before any other command. */
    public static String command(String row) {
        return "`./bench " + row + "`";
    }

    /** Adds {@code entries}, or puts them in place of older ones. Only {@code rows} stay, and in that order. */
    public void write(List<String> entries, List<String> rows) throws IOException {
        String page = Files.readString(file);
        String begin = "<!-- ./bench writes " + name + " from here -->";
        String end = "<!-- ./bench writes " + name + " up to here -->";
        int from = page.indexOf(begin) + begin.length();
        int to = page.indexOf(end);
        if (from < begin.length() || to < from) {
            throw new Misuse(file + " has lost its markers. Put back the lines " + begin + " and " + end
                    + ", then run ./bench --report.");
        }
        String text = merge(page.substring(from, to), entries, rows);
        Files.writeString(
                file, page.substring(0, from) + (text.isEmpty() ? "\n" : "\n\n" + text + "\n\n") + page.substring(to));
    }

    private String merge(String old, List<String> entries, List<String> rows) {
        boolean table = !heading.isEmpty();
        Map<String, String> byRow = new HashMap<>();
        Pattern.compile(table ? "\n" : "\n(?=### )").splitAsStream(old).forEach(entry -> put(entry, byRow));
        entries.forEach(entry -> put(entry, byRow));
        String merged = rows.stream()
                .map(byRow::get)
                .filter(Objects::nonNull)
                .collect(Collectors.joining(table ? "\n" : "\n\n"));
        return merged.isEmpty() ? "" : heading + merged;
    }

    private static void put(String entry, Map<String, String> byRow) {
        COMMAND.matcher(entry).results().findFirst().ifPresent(row -> byRow.put(row.group(1), entry.strip()));
    }
}
