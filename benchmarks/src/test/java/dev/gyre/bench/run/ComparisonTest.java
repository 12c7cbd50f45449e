package dev.gyre.bench.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.bench.harness.Jvm;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ComparisonTest {
    @Test
    void driftThatHitsBothForksOfAPairCancelsOut() {
        assertThat(table(Unit.NANOSECONDS, List.of(100.0, 200.0, 300.0), List.of(110.0, 220.0, 330.0)))
                .contains("| 1.10x ± 0.00 | **NO** ");
    }

    @Test
    void aHigherRateIsALowerCost() {
        assertThat(table(Unit.PER_SECOND, List.of(10.0, 10.0, 10.0), List.of(20.0, 20.0, 20.0)))
                .contains("| 0.50x ± 0.00 | yes ");
    }

    @Test
    void aVerdictIsMarkedIfItsErrorIsTooWideOrUnknown() {
        assertThat(table(Unit.BYTES, List.of(10.0, 10.0, 10.0), List.of(9.0, 10.0, 11.0)))
                .contains("yes?");
        assertThat(table(Unit.BYTES, List.of(10.0), List.of(20.0))).contains("**NO**?");
    }

    @Test
    void aBuildReplacesGyresModulesAndNothingElse() {
        String classPath = "benchmarks/target/classes:/p/gyre-core/target/classes:/p/gyre-http/target/a.jar:/m/b.jar";
        assertThat(new Build("old", Path.of("/old")).replaceModules(classPath))
                .isEqualTo(
                        "benchmarks/target/classes:/old/gyre-core/target/classes:/old/gyre-http/target/classes:/m/b.jar");
    }

    @Test
    void aForkWithAnotherBuildFails() {
        assertThatThrownBy(() -> new Build.Check("/old").beforeIteration(null, null))
                .hasMessageContaining("must load Gyre from /old");
    }

    @Test
    void hostsAndJava17AreComparedOnlyInANamedRowAndPeersNever() {
        assertThat(firstRowOf("--against", "HEAD")).containsExactly("Gyre, carried", "Gyre, no flag");
        assertThat(firstRowOf("--against", "HEAD", "await-100"))
                .contains("Gyre, Java 17", "Gyre on Netty, carried")
                .allMatch(name -> name.startsWith("Gyre"));
    }

    private static List<String> firstRowOf(String... words) {
        Arguments arguments = Arguments.parse(List.of(words));
        return arguments.contendersOf(arguments.rows().get(0)).stream()
                .map(Contender::name)
                .toList();
    }

    private static String table(Unit unit, List<Double> before, List<Double> after) {
        Contender gyre = Contender.gyre("Gyre", Jvm.PLAIN, "gyre");
        Row row = new Row("row", "A row", Object.class, Map.of(), unit, Plan.USUAL, List.of(gyre), List.of());
        return Tables.changes("old", List.of(new Change(row, gyre, before, after)));
    }
}
