package dev.gyre.bench.load;

import dev.gyre.bench.harness.Markdown;
import dev.gyre.bench.harness.Page;
import dev.gyre.bench.harness.Range;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** What one run measured of one row, and its tables. */
final class Figures {
    /** One style's turn in one round. */
    record Sample(double perSecond, double cpuMicros, double p99Micros) {}

    private record Cell(Style style, int loops) {}

    private final Service row;
    private final String method;
    private final Map<Cell, List<Sample>> samples = new LinkedHashMap<>();

    Figures(Service row, String method) {
        this.row = row;
        this.method = method;
    }

    Service row() {
        return row;
    }

    void add(Style style, int loops, Sample sample) {
        samples.computeIfAbsent(new Cell(style, loops), cell -> new ArrayList<>())
                .add(sample);
    }

    /** Gives the row's section of the manual: medians over the rounds, and the extremes of what swings most. */
    String section() {
        List<List<String>> lines = new ArrayList<>();
        String base = row.stack().styles().get(0).base().name();
        lines.add(List.of("loops", "style", "requests a second", "share of " + base, "CPU a request", "p99"));
        for (Cell cell : cells()) {
            Style style = cell.style();
            lines.add(List.of(
                    String.valueOf(cell.loops()),
                    style.name(),
                    Range.digits(range(cell, Sample::perSecond).median()),
                    share(cell, style.base())
                            .filter(share -> !style.equals(style.base()))
                            .map(share -> share.format("x"))
                            .orElse(""),
                    Range.digits(range(cell, Sample::cpuMicros).median()) + " µs",
                    range(cell, Sample::p99Micros).format(" µs")));
        }
        String load = String.format(
                Locale.ROOT,
                "%d connection%s, and p99 at %,d requests a second",
                row.connections(),
                row.connections() == 1 ? "" : "s",
                row.rate());
        return heading() + ": " + load + ".\n" + method + "\n\n" + table(lines);
    }

    /** Gives its section of the page of targets. A verdict is marked if the rounds fall on both sides of it. */
    String targets() {
        List<List<String>> lines = new ArrayList<>();
        lines.add(List.of("loops", "measured", "target", "result"));
        for (Cell cell : cells()) {
            for (Stack.Goal goal : row.stack().goals()) {
                share(cell, goal.peer())
                        .filter(share -> goal.subject().equals(cell.style()))
                        .ifPresent(share -> lines.add(List.of(
                                String.valueOf(cell.loops()),
                                cell.style().name(),
                                (goal.must() ? "must reach " : "aim for ") + Range.digits(goal.share()) + "x "
                                        + goal.peer().name(),
                                verdict(goal, share) + " " + share.format("x"))));
            }
        }
        return heading() + "\n\n" + table(lines);
    }

    private static String verdict(Stack.Goal goal, Range share) {
        String word = share.median() >= goal.share() ? "met" : goal.must() ? "**MISSED**" : "not met";
        return word + (share.low() < goal.share() && share.high() >= goal.share() ? "?" : "");
    }

    /** Gives the cell's throughput over the peer's, round by round, so that a slow spell of the machine cancels out. */
    private Optional<Range> share(Cell cell, Style peer) {
        List<Sample> own = samples.getOrDefault(cell, List.of());
        return Optional.ofNullable(samples.get(new Cell(peer, cell.loops())))
                .map(peers -> Range.of(IntStream.range(0, own.size())
                        .mapToObj(round ->
                                own.get(round).perSecond() / peers.get(round).perSecond())
                        .toList()));
    }

    private Range range(Cell cell, ToDoubleFunction<Sample> figure) {
        return Range.of(samples.getOrDefault(cell, List.of()).stream()
                .map(figure::applyAsDouble)
                .toList());
    }

    private List<Cell> cells() {
        return row.loops().stream()
                .flatMap(loops -> row.stack().styles().stream().map(style -> new Cell(style, loops)))
                .filter(samples::containsKey)
                .toList();
    }

    private String heading() {
        return "### " + row.title() + "\n\n" + Page.command(row.id());
    }

    /** Leaves out the column of loops if the row has no choice of them. */
    private String table(List<List<String>> lines) {
        int from = row.loops().size() > 1 ? 0 : 1;
        return Markdown.table(
                lines.stream().map(line -> line.subList(from, line.size())).toList());
    }
}
