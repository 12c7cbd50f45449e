package dev.gyre.bench.load;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FiguresTest {
    private final Figures figures = new Figures(Service.ALL.get(0), "Three rounds.");

    @Test
    void aShareIsTakenRoundByRoundOnTheSameNumberOfLoops() {
        add(Style.CALLBACKS, 1, 100, 200, 400);
        add(Style.CALLBACKS, 2, 1, 1, 1);
        add(Style.CARRIED, 1, 95, 160, 340);

        assertThat(figures.section()).containsPattern("Gyre, carried +\\| 160 +\\| 0.85x \\(0.80–0.95\\)");
        assertThat(figures.targets())
                .containsPattern("must reach 0.90x callbacks +\\| \\*\\*MISSED\\*\\*\\? 0.85x")
                .containsPattern("aim for 0.97x callbacks +\\| not met 0.85x")
                .doesNotContain("Kotlin");
    }

    @Test
    void java21IsHeldAgainstJava21() {
        add(Style.CALLBACKS, 1, 1_000);
        add(Style.VIRTUAL, 1, 1_000);
        add(Style.CALLBACKS.onJava21(), 1, 100);
        add(Style.VIRTUAL.onJava21(), 1, 40);
        add(Style.NO_FLAG.onJava21(), 1, 80);

        assertThat(figures.section()).containsPattern("no flag, Java 21 +\\| 80.0 +\\| 0.80x ");
        assertThat(figures.targets()).containsPattern("virtual threads, Java 21 +\\| met 2.00x ");
    }

    private void add(Style style, int loops, double... rounds) {
        for (double perSecond : rounds) {
            figures.add(style, loops, new Figures.Sample(perSecond, 1, 1));
        }
    }
}
