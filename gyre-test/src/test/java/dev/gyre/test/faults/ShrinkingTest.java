package dev.gyre.test.faults;

import static dev.gyre.test.Simulation.always;
import static dev.gyre.test.Simulation.choose;
import static dev.gyre.test.Simulation.mayCancel;
import static dev.gyre.test.faults.Searches.causesOf;
import static dev.gyre.test.faults.Searches.entriesOf;
import static dev.gyre.test.faults.Searches.fails;
import static dev.gyre.test.faults.Searches.failureOf;
import static dev.gyre.test.faults.Searches.pause;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.http.Http;
import dev.gyre.test.FakeHttp;
import dev.gyre.test.Reply;
import dev.gyre.test.ScheduleFailure;
import dev.gyre.test.Simulation;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.schedule.Decision;
import dev.gyre.test.internal.schedule.Script;
import dev.gyre.test.internal.search.Finding;
import dev.gyre.test.internal.search.Inquiry;
import dev.gyre.test.internal.search.Search;
import dev.gyre.test.internal.search.Trial;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is left of a failed run, and what the user is told of it. */
class ShrinkingTest {
    private static final String FOLDER = "dev.gyre.test.timelines";

    /** Shrinks the first run that fails with at least this many faults, which a search would seldom begin with. */
    private static Inquiry.Result shrinkFrom(int faults, Duration limit, CheckedRunnable body) {
        Trial trial = simulator -> simulator.failureOf(body);
        for (int seed = 1; seed < 10_000; seed += 4) {
            Simulator simulator = new Simulator(Course.ofSeed(seed));
            Throwable failure = trial.failureIn(simulator);
            // One of the decisions is the seed of the timings.
            if (failure != null && simulator.course().decisions().size() > faults) {
                return Inquiry.into(new Finding(new Search(seed), seed, seed, simulator, failure, null), trial, limit);
            }
        }
        throw new AssertionError("No seed fails with " + faults + " faults");
    }

    private static List<String> entriesFrom(int faults, CheckedRunnable body) {
        return shrinkFrom(faults, Duration.ofMinutes(1), body).decisions().stream()
                .map(Decision::toString)
                .toList();
    }

    private static List<Integer> failuresAmongTwelve() throws Exception {
        List<Integer> failed = new ArrayList<>();
        for (int place = 1; place <= 12; place++) {
            pause();
            if (fails()) {
                failed.add(place);
            }
        }
        return failed;
    }

    private static void needsThreeAndSeven() throws Exception {
        List<Integer> failed = failuresAmongTwelve();
        if (failed.containsAll(List.of(3, 7))) {
            throw new IOException("failed: " + failed);
        }
    }

    private static void send() throws Exception {
        pause();
    }

    private static void read() throws Exception {
        pause();
    }

    @Test
    void onlyTheFaultsThatMatterAreLeft() {
        assertThat(entriesFrom(6, ShrinkingTest::needsThreeAndSeven)).containsExactly("f3", "f7");
    }

    @Test
    void itDoesNotSlipToAnotherFailureThatNeedsLess() {
        assertThat(entriesFrom(6, () -> {
                    List<Integer> failed = failuresAmongTwelve();
                    if (failed.size() >= 3) {
                        throw new IOException("broken");
                    }
                    if (!failed.isEmpty()) {
                        throw new IOException("broken");
                    }
                }))
                .hasSize(3);
    }

    @Test
    void norToAnotherRuleOfTheSameLine() {
        assertThat(entriesFrom(6, () -> {
                    List<Integer> failed = failuresAmongTwelve();
                    IntStream.of(3, 1).forEach(most -> always("under " + most, () -> failed.size() < most));
                }))
                .hasSize(3);
    }

    @Test
    void aFaultThatOnlyLedToTheNextIsDropped() {
        assertThat(entriesFrom(3, () -> {
                    while (fails()) {
                        pause();
                    }
                    Simulation.mayFail(IOException::new);
                }))
                .containsExactly("f2");
    }

    @Test
    void picksAreMadeSmallAndThoseThatDoNotMatterZero() {
        ScheduleFailure failure = failureOf(() -> {
            choose(100);
            assertThat(choose(1000)).isLessThan(600);
        });
        assertThat(entriesOf(failure)).isEqualTo("p2=600");
        assertThat(causesOf(failure)).containsExactly("task \"main\" gets 600 from the choose at ShrinkingTest");
    }

    @Test
    void ofManyTimingsTheOneThatMattersIsLeftAndRounded() {
        ScheduleFailure failure = failureOf(() -> {
            failuresAmongTwelve();
            long start = EventLoop.current().nanoTime();
            Simulation.latency(ofMillis(100)).await();
            assertThat((EventLoop.current().nanoTime() - start) / 1_000_000).isNotIn(range(35, 65));
        });
        assertThat(entriesOf(failure)).matches("t13=[456]0000000");
    }

    private static List<Long> range(long from, long to) {
        return LongStream.range(from, to).boxed().toList();
    }

    @Test
    void theRandomNumbersAreKeptIfTheyMatter() {
        CheckedRunnable body =
                () -> assertThat(EventLoop.current().random().nextLong() % 16).isNotEqualTo(5);
        ScheduleFailure failure = failureOf(body);
        assertThat(entriesOf(failure)).matches("r=-?\\d+");
        assertThatThrownBy(() -> Simulation.replay(failure.schedule(), body)).isInstanceOf(AssertionError.class);
    }

    @Test
    void aFailureThatNeedsManyTimingsKeepsTheirSeedAndSoAShortSchedule() {
        CheckedRunnable body = () -> {
            int quick = 0;
            for (int i = 0; i < 20; i++) {
                long start = EventLoop.current().nanoTime();
                pause();
                quick += EventLoop.current().nanoTime() - start < ofMillis(10).toNanos() ? 1 : 0;
            }
            assertThat(quick).isLessThan(19);
        };
        ScheduleFailure failure = failureOf(body);
        assertThat(entriesOf(failure)).isEqualTo("z=" + failure.seed());
        assertThatThrownBy(() -> Simulation.replay(failure.schedule(), body)).isInstanceOf(AssertionError.class);
    }

    @Test
    void outOfTimeItSaysSoAndGivesWhatItHas() {
        Inquiry.Result result = shrinkFrom(6, Duration.ZERO, ShrinkingTest::needsThreeAndSeven);
        assertThat(result.caveat()).contains("Shrinking ran out of");
        assertThat(result.decisions()).hasSizeGreaterThan(6);
        assertThatThrownBy(
                        () -> Simulation.replay(Script.format(result.decisions()), ShrinkingTest::needsThreeAndSeven))
                .isInstanceOf(IOException.class);
    }

    @Test
    void stateThatAFailureLeavesBehindDoesNotPassForASmallerSchedule() {
        boolean[] poisoned = {false};
        ScheduleFailure failure = failureOf(() -> {
            poisoned[0] |= fails();
            assertThat(poisoned[0]).isFalse();
        });
        assertThat(entriesOf(failure)).endsWith("f1");
        assertThat(failure).hasMessageContainingAll("It was not shrunk", "state kept from an earlier run");
    }

    @Test
    void theMessageHasTheCancelThenTheReplayLineThenTheTimeline() {
        ScheduleFailure failure = failureOf(() -> {
            int[] unread = {0};
            mayCancel(() -> {
                send();
                unread[0]++;
                read();
                unread[0]--;
            });
            if (unread[0] > 0) {
                throw new IOException("unread");
            }
        });
        assertThat(failure.getMessage().replaceAll("\\.java:\\d+", "").lines().limit(5))
                .containsExactly(
                        "Seed 6 of 200 failed: java.io.IOException: unread",
                        "It fails when:",
                        "  - task \"main\" is cancelled at Searches (in pause, from ShrinkingTest), after send at"
                                + " ShrinkingTest, as it begins to wait for a simulated latency",
                        "Replay it with Simulation.replay(\"" + failure.schedule() + "\", body)",
                        "Timeline: " + failure.timeline());
    }

    @Test
    void aCancelOfARequestSaysWhetherTheServerHadActed() {
        assertThat(causesOf(failureOf(() -> {
                    int[] charges = {0};
                    Http http = Http.using(FakeHttp.create().on("GET", "*", request -> Reply.ok("" + charges[0]++)));
                    boolean cancelled =
                            mayCancel(() -> http.get("https://bank.test/pay").await());
                    assertThat(charges[0]).isEqualTo(cancelled ? 0 : 1);
                })))
                .singleElement()
                .asString()
                .contains("is cancelled at ShrinkingTest, after GET https://bank.test/pay was served");
    }

    @Test
    void theTimelineGoesToTheFolderAskedForOrElseToATemporaryFile(@TempDir Path folder) throws IOException {
        CheckedRunnable body = () -> Async.async("the writer", () -> Simulation.mayFail(IOException::new))
                .await();
        try {
            System.setProperty(FOLDER, folder.resolve("new").toString());
            Path page = failureOf(body).timeline();
            assertThat(page).hasParent(folder.resolve("new")).content().contains("the writer");

            System.setProperty(FOLDER, page.resolve("under a file").toString());
            ScheduleFailure failure = failureOf(body);
            assertThat(failure).hasMessageContaining("The folder for timelines cannot be used");
            assertThat(failure.timeline()).content().contains("the writer");
            Files.delete(failure.timeline());
        } finally {
            System.clearProperty(FOLDER);
        }
    }
}
