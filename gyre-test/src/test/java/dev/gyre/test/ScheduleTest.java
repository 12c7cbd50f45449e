package dev.gyre.test;

import static dev.gyre.test.SimulationTest.now;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import dev.gyre.test.internal.run.Budget;
import dev.gyre.test.internal.run.Journal;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

/** What a seed varies, and what it never does. */
class ScheduleTest {
    private static <T> Set<T> resultsOf(int schedules, Callable<T> body) {
        Set<T> results = new HashSet<>();
        Simulation.explore(schedules, () -> results.add(body.call()));
        return results;
    }

    /** Uses each source of variation, and logs the time of each event to the nanosecond. */
    private static List<String> mixedWork() throws Exception {
        List<String> log = new CopyOnWriteArrayList<>();
        EventLoop loop = EventLoop.current();
        Promise<Boolean> query = Async.async(() -> {
            Async.blocking(() -> log.add("read " + loop.nanoTime())).await();
            Simulation.latency(ofMillis(30)).await();
            return log.add("query " + loop.nanoTime());
        });
        Promise<Boolean> reply = Simulation.latency(ofMillis(80)).then(due -> log.add("reply " + loop.nanoTime()));
        int[] attempts = {0};
        Async.retry(Retry.attempts(2).backoff(ofMillis(40), ofSeconds(1)), () -> {
            if (attempts[0]++ == 0) {
                throw new IOException("first attempt");
            }
            log.add("retry " + loop.nanoTime());
        });
        Promise.all(query, reply).await();
        return log;
    }

    private static List<Object> draws() {
        RandomGenerator random = EventLoop.current().random();
        return List.of(random.nextLong(), random.nextInt(1000), random.nextLong(5, 77), random.nextDouble());
    }

    // Users keep seeds in their tests, so a change to these values breaks their replays.
    @Test
    void aSeedGivesOneScheduleOnEveryJdkAndInEveryMode() throws Exception {
        assertThat(Simulation.<List<String>>run(42, ScheduleTest::mixedWork))
                .containsExactly("read 720467", "reply 7743909", "query 30720703", "retry 33423981");

        int digest = 0;
        for (long seed = 1; seed <= 300; seed++) {
            digest = 31 * digest
                    + Simulation.<List<String>>run(seed, ScheduleTest::mixedWork)
                            .hashCode();
        }
        assertThat(digest).isEqualTo(1192173698);
    }

    @Test
    void theLoopsRandomNumbersFollowTheSeedOnEveryJdk() throws Exception {
        assertThat(Simulation.<List<Object>>run(42, ScheduleTest::draws))
                .containsExactly(3734525477312840781L, 159, 27L, 0.6464304422384721);
        assertThat(resultsOf(50, ScheduleTest::draws)).hasSize(50);
    }

    @Test
    void theDefaultOrderRepeatsItsRandomNumbersToo() throws Exception {
        assertThat(Simulation.<List<Object>>run(ScheduleTest::draws))
                .isEqualTo(Simulation.<List<Object>>run(ScheduleTest::draws));
    }

    @Test
    void recordingItsStepsDoesNotChangeASchedule() throws Exception {
        for (long seed = 1; seed <= 30; seed++) {
            Simulator traced =
                    new Simulator(Course.spellingOut(seed), Budget.configured(), Journal.ofRunOfUnknownLength());
            assertThat(traced.<List<String>>run(ScheduleTest::mixedWork))
                    .isEqualTo(Simulation.<List<String>>run(seed, ScheduleTest::mixedWork));
        }
    }

    @Test
    void blockingCallsFinishInEveryOrder() {
        assertThat(resultsOf(100, () -> {
                    List<Integer> order = new ArrayList<>();
                    Async.map(
                                    List.of(1, 2, 3),
                                    n -> order.add(Async.blocking(() -> n).await()))
                            .await();
                    return order;
                }))
                .hasSize(6);
    }

    @Test
    void codeTakesTimeSoTimersOfDifferentTasksThatAreCloseMaySwap() {
        assertThat(resultsOf(
                        200,
                        () -> Promise.race(
                                        Async.async(() -> EventLoop.current()
                                                .schedule(ofMillis(102), () -> "long")
                                                .await()),
                                        Async.async(() -> EventLoop.current()
                                                .schedule(ofMillis(100), () -> "short")
                                                .await()))
                                .await()))
                .containsExactlyInAnyOrder("long", "short");
    }

    @Test
    void aLatencyRangesOverItsLimitAndOnlyPausesAddToThat() {
        Set<Duration> times = resultsOf(500, () -> {
            Simulation.latency(ofSeconds(10)).await();
            return now();
        });
        assertThat(times)
                .allMatch(time -> time.toMillis() <= 10_030)
                .anyMatch(time -> time.toMillis() < 10)
                .anyMatch(time -> time.toSeconds() == 5)
                .anyMatch(time -> time.toSeconds() == 10);
    }

    @Test
    void pausesDoNotAddUpInALongRun() {
        assertThat(resultsOf(50, () -> {
                    for (int i = 0; i < 200; i++) {
                        Async.sleep(ofSeconds(1));
                    }
                    return now().toMillis();
                }))
                .allMatch(millis -> millis >= 200_000 && millis <= 200_030);
    }

    @Test
    void workNeverLosesToATimeoutThatIsSetWithItAndIsLonger() {
        assertThat(resultsOf(1000, () -> {
                    Promise<String> work =
                            Simulation.latency(ofMillis(2)).then(done -> "done").timeout(ofMillis(3));
                    for (int i = 0; i < 3; i++) {
                        EventLoop.current().submit(() -> {}).await();
                    }
                    return work.await();
                }))
                .containsExactly("done");
    }

    @Test
    void everyPromisedOrderHoldsInEverySchedule() {
        Set<List<List<String>>> orders = resultsOf(500, () -> {
            EventLoop loop = EventLoop.current();
            List<String> tasks = new ArrayList<>();
            List<String> handlers = new ArrayList<>();
            List<String> idlers = new ArrayList<>();
            List<String> timers = new ArrayList<>();
            Promise<Void> work = Simulation.latency(ofMillis(6));
            List<Promise<Boolean>> all = new ArrayList<>();
            all.add(loop.schedule(ofMillis(6), () -> timers.add("late")));
            for (String name : List.of("a", "b", "c")) {
                all.add(Async.async(() -> tasks.add(name)));
                all.add(work.then(done -> handlers.add(name)));
                all.add(loop.idle().then(turn -> idlers.add(name)));
                all.add(loop.schedule(ofMillis(5), () -> timers.add(name)));
            }
            Promise.all(all).await();
            return List.of(tasks, handlers, idlers, timers);
        });
        List<String> abc = List.of("a", "b", "c");
        assertThat(orders).containsExactly(List.of(abc, abc, abc, List.of("a", "b", "c", "late")));
    }
}
