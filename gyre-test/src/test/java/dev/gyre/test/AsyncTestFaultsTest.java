package dev.gyre.test;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectUniqueId;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.sync.AsyncQueue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Faults, shrinking and replay, as JUnit runs them. */
class AsyncTestFaultsTest {
    private static final String LAUNCHED = "dev.gyre.test.samples";

    /** Gives the failures, by the ids of their invocations. */
    private static Map<String, Throwable> launch(DiscoverySelector selector) {
        Map<String, Throwable> failures = new LinkedHashMap<>();
        var request = LauncherDiscoveryRequestBuilder.request()
                .selectors(selector)
                .configurationParameter(LAUNCHED, "true")
                .build();
        LauncherFactory.create().execute(request, new TestExecutionListener() {
            @Override
            public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                result.getThrowable().ifPresent(thrown -> failures.put(test.getUniqueId(), thrown));
            }
        });
        return failures;
    }

    private static Throwable onlyFailure(DiscoverySelector selector) {
        Map<String, Throwable> failures = launch(selector);
        assertThat(failures).hasSize(1);
        return failures.values().iterator().next();
    }

    @Test
    void oneInvocationFailsWithTheShrunkRunAndNoTwoSetUpsOverlap() {
        Plain.SET_UPS.setLength(0);
        ScheduleFailure failure = (ScheduleFailure) onlyFailure(selectMethod(Plain.class, "needsTwo"));

        assertThat(failure.schedule()).startsWith("v1:f2,f5:");
        assertThat(failure)
                .hasCauseInstanceOf(IOException.class)
                .hasMessageContainingAll(
                        "Replay it with @AsyncTest(replay = \"" + failure.schedule() + "\")",
                        "@AsyncTest(seed = " + failure.seed() + "L)");
        assertThat(failure.timeline()).isRegularFile();
        assertThat(Plain.SET_UPS.toString().replace("<>", "")).isEmpty();
        assertThatThrownBy(() -> Simulation.run(failure.seed(), () -> needsTwo(new ArrayList<>())))
                .isInstanceOf(IOException.class);
    }

    @Test
    void aNestedTestIsShrunkWithItsOuterSetUpAndItsParameters() {
        assertThat(onlyFailure(selectMethod(Plain.Inner.class, "needsTwo", TestInfo.class)))
                .hasMessageContaining("\"v1:f2,f5:");
    }

    @Test
    void aTearDownThatFailsTooStaysBehindTheFailure() {
        Throwable failure = onlyFailure(selectMethod(Plain.class, "breaksItsTearDown"));
        assertThat(failure).isInstanceOf(ScheduleFailure.class).hasStackTraceContaining("tear-down");
    }

    @Test
    void theFailedInvocationFailsAgainWhenItIsRerunAlone() {
        String id = launch(selectMethod(Plain.class, "needsTwo"))
                .keySet()
                .iterator()
                .next();
        assertThat(onlyFailure(selectUniqueId(id))).hasMessageContaining("\"v1:f2,f5:");
    }

    @Test
    void aTestThatOnlyJunitCanSetUpIsReportedAsFoundAndNeverPassesAlone() {
        Map<String, Throwable> failures = launch(selectMethod(WithTempDir.class, "needsTwo"));
        ScheduleFailure failure = (ScheduleFailure) failures.values().iterator().next();

        assertThat(failure).hasMessageContainingAll("It was not shrunk", "gets java.io.IOException", "Its last steps");
        assertThat(failure.timeline()).isRegularFile();
        assertThatThrownBy(() -> Simulation.replay(failure.schedule(), () -> needsTwo(new ArrayList<>())))
                .hasMessage("both failed");
        assertThat(onlyFailure(selectUniqueId(failures.keySet().iterator().next())))
                .hasMessageContaining("was run alone");
    }

    @Test
    void eachStoredScheduleIsAnInvocation() {
        assertThat(launch(selectMethod(Plain.class, "replayed")).values())
                .extracting(Throwable::getMessage)
                .satisfiesExactly(
                        first -> assertThat(first).isEqualTo("both failed"),
                        second -> assertThat(second).contains("is damaged"));
    }

    @AsyncTest(schedules = 20)
    void aCancelledTaskHasTimeToCleanUp() throws Exception {
        Simulation.mayCancel(() -> Async.async(() -> workAndThen(
                        () -> Async.async(AsyncTestFaultsTest::pause).await()))
                .await());
    }

    @AsyncTest(schedules = 20)
    void orToFinishItsOffLoopBody() throws Exception {
        Promise<Void> startedEarlier = Async.async(() -> Async.offLoop(() -> {}));
        EventLoop.current().idle().await();
        Simulation.mayCancel(startedEarlier::await);
    }

    @ParameterizedTest
    @CsvSource({"cleanUpFails,cannot close", "cleanUpNeverEnds,has stalled", "cancelLeaksATask,left over"})
    void waitingForACleanUpHidesNothing(String sample, String problem) {
        assertThat(onlyFailure(selectMethod(Cancelled.class, sample))).hasMessageContaining(problem);
    }

    private static void pause() throws Exception {
        Simulation.latency(ofMillis(10)).await();
    }

    private static void workAndThen(CheckedRunnable cleanUp) throws Exception {
        try {
            pause();
        } catch (CancellationException cancelled) {
            Async.uncancellable(cleanUp);
            throw cancelled;
        }
    }

    private static void needsTwo(List<Integer> failed) throws Exception {
        for (int call = 1; call <= 6; call++) {
            Simulation.latency(ofMillis(1)).await();
            try {
                Simulation.mayFail(IOException::new);
            } catch (IOException injected) {
                failed.add(call);
            }
        }
        if (failed.equals(List.of(2, 5))) {
            throw new IOException("both failed");
        }
    }

    static boolean isLaunched(ExtensionContext context) {
        return context.getConfigurationParameter(LAUNCHED).isPresent();
    }

    /** Tests for those above to launch. They are meant to fail, so a scan of the class path must pass them by. */
    @EnabledIf("dev.gyre.test.AsyncTestFaultsTest#isLaunched")
    static class Plain {
        static final StringBuilder SET_UPS = new StringBuilder();

        List<Integer> failed;
        boolean isBroken;

        @BeforeEach
        void setUp() {
            assertThat(failed).isNull();
            failed = new ArrayList<>();
            SET_UPS.append('<');
        }

        @AfterEach
        void tearDown() {
            SET_UPS.append('>');
            assertThat(isBroken).as("tear-down").isFalse();
        }

        @AsyncTest(schedules = 100)
        void needsTwo() throws Exception {
            AsyncTestFaultsTest.needsTwo(failed);
        }

        @AsyncTest(schedules = 100)
        void breaksItsTearDown() throws Exception {
            isBroken = true;
            Simulation.mayFail(IOException::new);
            isBroken = false;
        }

        @AsyncTest(
                schedules = 100,
                replay = {"v1:f2,f5:c812", "v1:f1:d1eb", "v1:f2,f5"})
        void replayed() throws Exception {
            needsTwo();
        }

        @Nested
        class Inner {
            @AsyncTest(schedules = 100)
            void needsTwo(TestInfo info) throws Exception {
                assertThat(info.getTestMethod()).isPresent();
                AsyncTestFaultsTest.needsTwo(failed);
            }
        }
    }

    @EnabledIf("dev.gyre.test.AsyncTestFaultsTest#isLaunched")
    @SuppressWarnings("CheckReturnValue")
    static class Cancelled {
        private static void cancelWith(CheckedRunnable cleanUp) throws Exception {
            Simulation.mayCancel(() -> Async.async(() -> workAndThen(cleanUp)).await());
        }

        @AsyncTest(replay = "v1:c1.1w1:536d")
        void cleanUpFails() throws Exception {
            cancelWith(() -> {
                pause();
                throw new IOException("cannot close");
            });
        }

        @AsyncTest(replay = "v1:c1.1w1:536d")
        void cleanUpNeverEnds() throws Exception {
            AsyncQueue<String> empty = AsyncQueue.bounded(1);
            cancelWith(empty::take);
        }

        @AsyncTest(replay = "v1:c1.1w1:536d")
        void cancelLeaksATask() throws Exception {
            cancelWith(() -> {
                Async.async(() -> Async.sleep(ofDays(1)));
                pause();
            });
        }
    }

    @EnabledIf("dev.gyre.test.AsyncTestFaultsTest#isLaunched")
    static class WithTempDir {
        @TempDir
        Path folder;

        @AsyncTest(schedules = 100)
        void needsTwo() throws Exception {
            assertThat(folder).isDirectory();
            AsyncTestFaultsTest.needsTwo(new ArrayList<>());
        }
    }
}
