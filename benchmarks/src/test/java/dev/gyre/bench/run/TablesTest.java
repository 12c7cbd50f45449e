package dev.gyre.bench.run;

import static dev.gyre.bench.run.Target.Bar.score;
import static dev.gyre.bench.run.Target.Bar.times;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.bench.harness.Jvm;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TablesTest {
    private static final Contender GYRE = Contender.gyre("Gyre", Jvm.PLAIN, "gyre");
    private static final Contender PEER = Contender.peer("Peer", "peer");

    @Test
    void aShorterTimeIsAGreaterSpeed() {
        Target target = new Target(GYRE, times(2, PEER), times(5, PEER));
        assertThat(table(Unit.NANOSECONDS, target, List.of(10.0), List.of(30.0)))
                .contains("| 2x Peer    | met 3.00x | 5x Peer | not met 3.00x |");
    }

    @Test
    void aLowerRateIsALowerSpeed() {
        Target target = new Target(GYRE, times(0.9, PEER), null);
        assertThat(table(Unit.PER_SECOND, target, List.of(80.0), List.of(100.0)))
                .contains("**MISSED** 0.80x");
    }

    @Test
    void aSizeMustStayUnderItsTarget() {
        Target target = new Target(GYRE, times(1.4, PEER), times(1.1, PEER));
        assertThat(table(Unit.BYTES, target, List.of(120.0), List.of(100.0)))
                .contains("| at most 1.4x Peer | met 1.20x | at most 1.1x Peer | not met 1.20x |");
    }

    @Test
    void aTargetWithNoPeerIsHeldAgainstTheScore() {
        Target target = new Target(GYRE, score(5_000), null);
        assertThat(table(Unit.PER_SECOND, target, List.of(4_000.0), List.of(1.0)))
                .contains("**MISSED** 4,000 /s");
    }

    @Test
    void aVerdictWithinItsErrorIsMarked() {
        Target target = new Target(GYRE, times(1, PEER), null);
        List<Double> peer = List.of(11.0, 11.0, 11.0);
        assertThat(table(Unit.NANOSECONDS, target, List.of(9.0, 10.0, 11.0), peer))
                .contains("met? 1.10x ± 0.63");
        assertThat(table(Unit.NANOSECONDS, target, List.of(10.0, 10.0, 10.0), peer))
                .contains("met 1.10x ± 0.00");
    }

    @Test
    void aFailedContenderMeetsNothing() {
        Row row = row(Unit.BYTES, new Target(GYRE, score(1_000), null));
        Result result = new Result(row, "", "", 1, Map.of(), Map.of("Gyre", Result.FAILED));
        assertThat(Tables.targets(List.of(result))).contains("**FAILED**").doesNotContain("met");
    }

    @Test
    void forksThatSwingGiveTheirRangeAndThatOfTheRatio() {
        Result result = twoForks(List.of(50.0, 60.0, 100.0, 110.0));

        assertThat(Tables.scoreOf(PEER, result)).endsWith("ns (55.0–105)");
        assertThat(Tables.scoreOf(GYRE, result)).endsWith("ns");
        assertThat(Tables.targets(List.of(result))).contains("(5.50–10.5)");
        assertThat(Report.line(result))
                .isEqualTo("| A row (`./bench row`) | 10.0 ns | Peer: 80.0 ns (55.0–105) |"
                        + " 8.00x (5.50–10.5) the speed of Peer |");
    }

    @Test
    void iterationsThatSwingWithinSteadyForksGiveNoRange() {
        assertThat(Report.section(twoForks(List.of(50.0, 100.0, 60.0, 95.0)))).doesNotContain("–");
    }

    private static Result twoForks(List<Double> peer) {
        Row row = row(Unit.NANOSECONDS, new Target(GYRE, times(1, PEER), null));
        return new Result(row, "", "", 2, Map.of("Gyre", List.of(10.0, 10.0, 10.0, 10.0), "Peer", peer), Map.of());
    }

    private static String table(Unit unit, Target target, List<Double> gyre, List<Double> peer) {
        return Tables.targets(
                List.of(new Result(row(unit, target), "", "", 1, Map.of("Gyre", gyre, "Peer", peer), Map.of())));
    }

    private static Row row(Unit unit, Target target) {
        return new Row("row", "A row", Object.class, Map.of(), unit, Plan.USUAL, List.of(GYRE, PEER), List.of(target));
    }
}
