package dev.gyre.test.internal.timeline;

import static dev.gyre.test.internal.timeline.Event.NO_CAUSE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.test.internal.timeline.Event.Kind;
import dev.gyre.test.internal.timeline.Layout.Band;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LayoutTest {
    @Test
    void anHourIsWiderThanAMicrosecondButBothFitOnAScreen() {
        Sketch run = new Sketch();
        int lane = run.lane("main");
        for (Duration pause : List.of(Duration.ofNanos(1_000), Duration.ofSeconds(1), Duration.ofHours(1))) {
            run.step(lane, NO_CAUSE);
            run.pass(pause);
        }
        run.end(lane);

        Layout layout = layoutOf(run);

        assertThat(layout.bands()).extracting(Band::label).containsExactly("+1 µs", "+1 s", "+1 h");
        assertThat(layout.bands().stream().map(band -> band.to() - band.from()).toList())
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(layout.width()).isLessThan(500);
    }

    @Test
    void aWaitInALambdaIsLabelledWithTheMethodAroundIt() {
        Sketch run = new Sketch();
        int wait = run.waitAt(run.lane("main"), "lambda$checkOut$3", 17);

        assertThat(layoutOf(run).label(wait)).isEqualTo("checkOut:17");
    }

    @Test
    void inAnyRunEachEventLiesRightOfTheLastAndOutsideEveryBand() {
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            Story story = new Story(Sketch.random(random));
            Excerpt excerpt = new Excerpt(story, lane -> true, 50 + random.nextInt(100));
            Layout layout = new Layout(story, excerpt);

            List<Integer> xs = IntStream.range(0, excerpt.size())
                    .mapToObj(position -> layout.x(excerpt.index(position)))
                    .toList();

            assertThat(xs).as("seed %d", seed).isSorted().doesNotHaveDuplicates();
            assertThat(xs.get(xs.size() - 1)).isLessThan(layout.width());
            for (Band band : layout.bands()) {
                assertThat(List.of(xs.get(band.position() - 1), band.from(), band.to(), xs.get(band.position())))
                        .as("seed %d", seed)
                        .isSorted();
            }
        }
    }

    @Test
    void aLongRunKeepsItsEndsAndWhatIsAroundItsFault() {
        Story story = new Story(Sketch.rally(5_000));
        int fault = story.indicesOf(Kind.FAULT)[0];

        Excerpt excerpt = new Excerpt(story, lane -> true, 100);

        assertThat(List.of(0, fault - 10, fault, fault + 10, story.size() - 1)).allMatch(excerpt::shows);
        assertThat(excerpt.size()).isEqualTo(100);
        assertThat(IntStream.range(0, 100).map(excerpt::skippedBefore).sum())
                .isEqualTo(excerpt.leftOut())
                .isEqualTo(story.size() - 100);
    }

    private static Layout layoutOf(Sketch run) {
        Story story = new Story(run.failing(""));
        return new Layout(story, new Excerpt(story, lane -> true, story.size()));
    }
}
