package dev.gyre.test;

import static dev.gyre.test.SimulationTest.now;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.StalledException;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.opentest4j.TestAbortedException;

class AsyncTestTest {
    private static final Map<String, String> PARALLEL = Map.of(
            "junit.jupiter.execution.parallel.enabled", "true",
            "junit.jupiter.execution.parallel.mode.default", "concurrent",
            "junit.jupiter.execution.parallel.config.strategy", "fixed",
            "junit.jupiter.execution.parallel.config.fixed.parallelism", "4");

    private final List<Thread> setUpOn = new ArrayList<>();

    @BeforeEach
    void setUp() {
        setUpOn.add(Thread.currentThread());
    }

    @AsyncTest
    void theMethodIsATaskInVirtualTimeWithItsParametersInjected(TestInfo info, @TempDir Path folder) {
        Async.sleep(ofDays(1));
        assertThat(now()).isEqualTo(ofDays(1));
        assertThat(info.getDisplayName()).isEqualTo("virtual time");
        assertThat(folder).isDirectory();
    }

    @AsyncTest(schedules = 3)
    void eachScheduleHasItsOwnInstanceAndSetUpOnTheTestsThread() {
        assertThat(setUpOn).containsExactly(Thread.currentThread());
    }

    @AsyncTest(realTime = true)
    void inRealTimeAnotherThreadMaySettleAPromise() throws Exception {
        CompletableFuture<String> later = new CompletableFuture<>();
        Promise<String> promise = Promise.from(later);
        new Thread(() -> later.complete("from outside")).start();
        assertThat(promise.await()).isEqualTo("from outside");
    }

    @AsyncTest
    @ParameterizedTest
    @ValueSource(ints = {1, 400})
    void itJoinsAParameterizedTest(int days) {
        Async.sleep(ofDays(days));
        assertThat(now()).isEqualTo(ofDays(days));
    }

    @Retention(RetentionPolicy.RUNTIME)
    @AsyncTest
    @ParameterizedTest
    @interface AsyncParameterizedTest {}

    @AsyncParameterizedTest
    @ValueSource(ints = 3)
    void oneAnnotationMayBringBoth(int days) {
        Async.sleep(ofDays(days));
        assertThat(now()).isEqualTo(ofDays(days));
    }

    @Test
    void schedulesAreSeedsFromOne() {
        assertThat(launch("composed").passed).containsExactly("seed 1", "seed 2", "seed 3");
    }

    @Test
    void aSearchStopsAtItsFirstFailureWhichSaysHowToReplayIt() {
        Results results = launch("racy");
        ScheduleFailure failure = (ScheduleFailure) results.onlyFailure();
        assertThat(results.passed).hasSize((int) failure.seed() - 1);
        assertThat(failure)
                .hasCauseInstanceOf(IOException.class)
                .hasMessageContainingAll(
                        "Replay it with @AsyncTest(seed = " + failure.seed() + ")",
                        "task \"main\" resumes at " + Samples.class.getName() + ".race(AsyncTestTest.java:");
        assertThat(ExploreTest.failureOf(Samples::race).seed()).isEqualTo(failure.seed());
    }

    @Test
    void aSeedRunsTheScheduleThatSimulationGivesItAndOverridesSchedules() throws Exception {
        Samples.TIMES.clear();
        assertThat(launch("seeded").passed).containsExactly("seed 7", "seed -9");
        List<Duration> underJUnit = List.copyOf(Samples.TIMES);
        Samples.TIMES.clear();
        Simulation.run(7, new Samples()::seeded);
        Simulation.run(-9, new Samples()::seeded);
        assertThat(underJUnit).doesNotHaveDuplicates().isEqualTo(Samples.TIMES);
    }

    @Test
    void aLostFailureFailsTheTestWithTheDump() {
        assertThat(launch("losesAFailure").onlyFailure())
                .hasMessageContainingAll("Nothing handled", "loop \"simulation\", mode ")
                .hasRootCauseMessage("lost");
    }

    @Test
    void aStallFailsTheTestWithTheDump() {
        assertThat(launch("stalls").onlyFailure())
                .isInstanceOf(StalledException.class)
                .hasMessageContaining("awaits a deferred at " + Samples.class.getName() + ".stalls(");
    }

    @ParameterizedTest
    @ValueSource(strings = {"leavesATask", "leavesATaskInRealTime"})
    void aLeftoverTaskFailsTheTestWithTheDump(String sample) {
        assertThat(launch(sample).onlyFailure()).hasMessageContainingAll("left over", "task \"poller\"");
    }

    @Test
    void aCancelledTaskIsNotLeftOver() {
        assertThat(launch("cancelsItsTask").passed).hasSize(1);
    }

    @Test
    void aFailedAssumptionIsNoScheduleFailure() {
        assertThat(launch("assumes").thrown).hasSize(2).hasOnlyElementsOfType(TestAbortedException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"negative", "seededInRealTime", "twoTemplates", "alsoATest"})
    void attributesThatContradictEachOtherAreRefused(String sample) {
        assertThat(launch(sample).onlyFailure())
                .isInstanceOf(ExtensionConfigurationException.class)
                .hasMessageStartingWith("@AsyncTest ");
    }

    @Test
    void schedulesRunInParallelEachOnItsOwnClock() {
        Results results = launch("meets", PARALLEL);
        assertThat(results.thrown).isEmpty();
        assertThat(results.passed).hasSize(2);
    }

    @Test
    void aParallelSearchStopsToo() {
        Results results = launch("racy", PARALLEL);
        assertThat(results.thrown).isNotEmpty().hasOnlyElementsOfType(ScheduleFailure.class);
        assertThat(results.passed.size() + results.thrown.size()).isLessThan(500);
    }

    private static Results launch(String sample) {
        return launch(sample, Map.of());
    }

    private static Results launch(String sample, Map<String, String> settings) {
        var method = Arrays.stream(Samples.class.getDeclaredMethods())
                .filter(each -> each.getName().equals(sample))
                .findFirst()
                .orElseThrow();
        Results results = new Results();
        var request = LauncherDiscoveryRequestBuilder.request()
                .selectors(selectMethod(Samples.class, method))
                .configurationParameters(settings)
                .configurationParameter(Samples.LAUNCHED, "true")
                .build();
        LauncherFactory.create().execute(request, results);
        return results;
    }

    private static final class Results implements TestExecutionListener {
        final List<String> passed = new CopyOnWriteArrayList<>();
        final List<Throwable> thrown = new CopyOnWriteArrayList<>();

        @Override
        public void executionFinished(TestIdentifier test, TestExecutionResult result) {
            result.getThrowable().ifPresent(thrown::add);
            if (test.isTest() && result.getThrowable().isEmpty()) {
                passed.add(test.getDisplayName());
            }
        }

        Throwable onlyFailure() {
            assertThat(thrown).hasSize(1);
            return thrown.get(0);
        }
    }

    @Retention(RetentionPolicy.RUNTIME)
    @AsyncTest(schedules = 3)
    @interface Explored {}

    /** Tests for those above to launch. Many are meant to fail, so a scan of the class path must pass them by. */
    @EnabledIf("isLaunched")
    @SuppressWarnings("CheckReturnValue")
    static class Samples {
        static final String LAUNCHED = "dev.gyre.test.samples";
        static final List<Duration> TIMES = new CopyOnWriteArrayList<>();
        static final CyclicBarrier MEETING = new CyclicBarrier(2);

        static boolean isLaunched(ExtensionContext context) {
            return context.getConfigurationParameter(LAUNCHED).isPresent();
        }

        static void race() throws Exception {
            Promise<String> quick = Simulation.latency(ofMillis(10)).then(done -> "quick");
            Promise<String> slow = Simulation.latency(ofMillis(500)).then(done -> "slow");
            if (Promise.race(quick, slow).await().equals("slow")) {
                throw new IOException("overtaken");
            }
        }

        @Explored
        void composed() {
            Async.sleep(ofDays(1));
        }

        @AsyncTest(schedules = 500)
        void racy() throws Exception {
            race();
        }

        @AsyncTest(
                schedules = 100,
                seed = {7, -9})
        void seeded() throws Exception {
            Simulation.latency(ofDays(1)).await();
            TIMES.add(now());
        }

        @AsyncTest
        void losesAFailure() {
            Promise.rejected(new IOException("lost"));
        }

        @AsyncTest
        void stalls() throws Exception {
            Deferred.create().promise().await();
        }

        @AsyncTest
        void leavesATask() {
            Async.async("poller", () -> Async.sleep(ofDays(1)));
        }

        @AsyncTest(realTime = true)
        void leavesATaskInRealTime() {
            leavesATask();
        }

        @AsyncTest
        void cancelsItsTask() {
            Promise<Void> poller = Async.async(() -> Async.sleep(ofDays(1)));
            Async.sleep(ofMillis(1));
            poller.cancel();
        }

        @AsyncTest(schedules = 2)
        void assumes() {
            assumeTrue(false);
        }

        @AsyncTest(schedules = 2)
        void meets() throws Exception {
            Async.sleep(ofDays(1));
            MEETING.await(60, SECONDS);
            assertThat(now().toDays()).isOne();
        }

        @AsyncTest(schedules = -1)
        void negative() {}

        @AsyncTest(realTime = true, seed = 1)
        void seededInRealTime() {}

        @AsyncTest(schedules = 2)
        @RepeatedTest(1)
        void twoTemplates() {}

        @AsyncTest
        @Test
        void alsoATest() {}
    }
}
