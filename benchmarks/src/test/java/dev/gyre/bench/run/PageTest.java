package dev.gyre.bench.run;

import static dev.gyre.bench.run.Target.Bar.score;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PageTest {
    private static final Contender GYRE = Contender.gyre("Gyre", Jvm.PLAIN, "gyre");
    private static final Row FIRST = row("first");
    private static final Row MIDDLE = row("the-middle-one");
    private static final Row LAST = row("last");
    private static final List<Row> ROWS = List.of(FIRST, MIDDLE, LAST);

    @Test
    void aNewRowGoesWhereAWholeRunWouldPutIt() {
        String old = Page.figures(List.of(result(FIRST, 1, "here"), result(LAST, 3, "here")));

        assertThat(Page.withRows(old, List.of(result(MIDDLE, 2, "there")), ROWS))
                .isEqualTo(Page.figures(
                        List.of(result(FIRST, 1, "here"), result(MIDDLE, 2, "there"), result(LAST, 3, "here"))))
                .contains(", on there.");
    }

    @Test
    void aRowThatIsMeasuredAgainLosesItsOldFigures() {
        String old = Page.figures(List.of(result(FIRST, 1, "here"), result(LAST, 3_000, "here")));

        assertThat(Page.withRows(old, List.of(result(LAST, 4, "here")), ROWS))
                .isEqualTo(Page.figures(List.of(result(FIRST, 1, "here"), result(LAST, 4, "here"))));
    }

    private static Result result(Row row, double score, String setting) {
        return new Result(row, setting, "one fork", Map.of("Gyre", List.of(score)), Map.of());
    }

    private static Row row(String id) {
        List<Target> targets = List.of(new Target(GYRE, score(10), null));
        return new Row(id, "Row " + id, Object.class, Map.of(), Unit.NANOSECONDS, Plan.USUAL, List.of(GYRE), targets);
    }
}
