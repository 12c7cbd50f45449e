package dev.gyre.bench.harness;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Markdown tables, padded so that they also read well in a terminal. */
public final class Markdown {
    private Markdown() {}

    /** Takes the cells of each line, heading first. */
    public static String table(List<List<String>> lines) {
        int[] widths = IntStream.range(0, lines.get(0).size())
                .map(column -> lines.stream()
                        .mapToInt(line -> line.get(column).length())
                        .max()
                        .orElseThrow())
                .toArray();
        List<List<String>> ruled = new ArrayList<>(lines);
        ruled.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
        StringBuilder table = new StringBuilder();
        for (List<String> line : ruled) {
            for (int column = 0; column < widths.length; column++) {
                String cell = line.get(column);
                table.append("| ").append(cell).append(" ".repeat(widths[column] - cell.length() + 1));
            }
            table.append("|\n");
        }
        return table.toString();
    }
}
