package dev.gyre.bench.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Results as Markdown tables, padded so that they also read well in a terminal. */
final class Tables {
    private Tables() {}

    static String targets(List<Result> results) {
        List<List<String>> lines = new ArrayList<>();
        lines.add(List.of("row", "measured", "must reach", "result", "aim for", "result"));
        for (Result result : results) {
            for (Target target : result.row().targets()) {
                List<String> line = new ArrayList<>(
                        List.of(result.row().id(), target.subject().name()));
                for (Target.Bar bar : target.bars()) {
                    line.add(bar.describe(result.row().unit()));
                    line.add(verdict(target, bar, result));
                }
                if (target.aim() == null) {
                    line.addAll(List.of("", ""));
                }
                lines.add(line);
            }
        }
        return format(lines);
    }

    /** Lists every contender's score, and beside it the ratio to it of the row's first of Gyre's with a target. */
    static String scores(Result result) {
        Row row = result.row();
        Contender subject = row.subjects().get(0);
        boolean compared = !row.peers().isEmpty();
        List<List<String>> lines = new ArrayList<>();
        String ratio = (row.unit() == Unit.BYTES ? "size of " : "speed of ") + subject.name() + " against it";
        lines.add(List.of("contender", "score", ratio));
        for (Contender contender : row.contenders()) {
            Optional<Score> against =
                    contender.peer() ? Target.Bar.times(1, contender).reached(subject, result) : Optional.empty();
            lines.add(List.of(
                    contender.name(),
                    scoreOf(contender, result),
                    against.map(Tables::times).orElse("")));
        }
        return format(
                lines.stream().map(line -> line.subList(0, compared ? 3 : 2)).toList());
    }

    /** Lists each contender's score on a commit and on the working tree, and whether it has held. */
    static String changes(String commit, List<Change> changes) {
        List<List<String>> lines = new ArrayList<>();
        lines.add(List.of("row", "contender", commit, "working tree", "its cost", "within 5%"));
        for (Change change : changes) {
            Unit unit = change.row().unit();
            Score cost = change.cost();
            boolean sure = Math.abs(cost.mean() - Change.LIMIT) >= cost.error(); // false if the error is unknown
            lines.add(List.of(
                    change.row().id(),
                    change.contender().name(),
                    unit.format(Score.of(change.before())),
                    unit.format(Score.of(change.after())),
                    times(cost),
                    (cost.mean() <= Change.LIMIT ? "yes" : "**NO**") + (sure ? "" : "?")));
        }
        return format(lines);
    }

    static String scoreOf(Contender contender, Result result) {
        return result.score(contender).map(result.row().unit()::format).orElseGet(() -> result.excuse(contender));
    }

    private static String verdict(Target target, Target.Bar bar, Result result) {
        Unit unit = result.row().unit();
        Optional<Score> reached = bar.reached(target.subject(), result);
        if (reached.isEmpty()) {
            return result.excuse(target.subject()).equals(Result.FAILED) ? "**FAILED**" : "not measured";
        }
        Score score = reached.get();
        String word = bar.isMetBy(score, unit) ? "met" : bar == target.must() ? "**MISSED**" : "not met";
        boolean close = Math.abs(score.mean() - bar.level()) < score.error();
        return word + (close ? "?" : "") + " " + (bar.base() == null ? unit.format(score) : times(score));
    }

    static String times(Score ratio) {
        return ratio.toString().replaceFirst("( |$)", "x$1");
    }

    /** Gives the cells of a table that {@link #format} has written, heading first. */
    static List<List<String>> parse(String table) {
        return table.lines()
                .filter(line -> line.startsWith("|") && !line.startsWith("| -"))
                .map(line -> Arrays.stream(line.substring(1).split("\\|"))
                        .map(String::strip)
                        .toList())
                .toList();
    }

    static String format(List<List<String>> lines) {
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
