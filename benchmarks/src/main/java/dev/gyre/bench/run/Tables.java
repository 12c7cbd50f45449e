package dev.gyre.bench.run;

import dev.gyre.bench.harness.Markdown;
import dev.gyre.bench.harness.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Results as Markdown tables. Where forks swing, their range follows a score or a ratio in brackets. */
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
        return Markdown.table(lines);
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
                    against.map(found -> times(found) + swing(subject, contender, result))
                            .orElse("")));
        }
        return Markdown.table(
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
        return Markdown.table(lines);
    }

    static String scoreOf(Contender contender, Result result) {
        return result.score(contender)
                .map(score -> result.row().unit().format(score) + swing(contender, result))
                .orElseGet(() -> result.excuse(contender));
    }

    static String swing(Contender contender, Result result) {
        return bracketed(result.forksOf(contender).filter(range -> result.swings(contender)));
    }

    static String swing(Contender subject, Contender base, Result result) {
        return bracketed(result.ratios(subject, base));
    }

    private static String bracketed(Optional<Range> range) {
        return range.map(found -> " (" + found.extremes() + ")").orElse("");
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
        Contender base = bar.base();
        String figure = base == null ? unit.format(score) : times(score) + swing(target.subject(), base, result);
        return word + (close ? "?" : "") + " " + figure;
    }

    static String times(Score ratio) {
        return ratio.toString().replaceFirst("( |$)", "x$1");
    }
}
