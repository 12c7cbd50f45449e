package dev.gyre.test.faults;

import static dev.gyre.test.Simulation.explore;
import static dev.gyre.test.Simulation.mayCancel;
import static dev.gyre.test.Simulation.mayFail;
import static dev.gyre.test.faults.Searches.failureOf;
import static dev.gyre.test.faults.Searches.outcomesOf;
import static dev.gyre.test.faults.Searches.pause;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.UnhandledRejectionException;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class MayCancelTest {
    @Test
    void withNoSeedOrNoSimulationItOnlyRunsTheBodyInPlace() throws Exception {
        List<Thread> threads = new ArrayList<>();
        assertThat(Simulation.<Boolean>run(() -> mayCancel(() -> {
                    pause();
                    threads.add(Thread.currentThread());
                })))
                .isFalse();
        assertThat(mayCancel(() -> threads.add(Thread.currentThread()))).isFalse();
        assertThat(threads).containsExactly(Thread.currentThread(), Thread.currentThread());
    }

    @Test
    void aCancelComesBeforeAWaitInItOrAfterItHasSettled() {
        assertThat(outcomesOf(8, () -> {
                    Promise<?> timer = EventLoop.current().delay(ofSeconds(10));
                    boolean cancelled = mayCancel(timer::await);
                    return cancelled + " " + timer.state() + " at "
                            + Math.round(EventLoop.current().nanoTime() / 1e9);
                }))
                .containsExactlyInAnyOrder(
                        "false FULFILLED at 10", "true REJECTED at 0", "true REJECTED at 5", "true FULFILLED at 10");
    }

    @Test
    void itComesAtEachAwaitOfTheTasksAndHandlersThatTheBodyWaitsFor() {
        assertThat(outcomesOf(30, () -> {
                    int[] reached = {0};
                    mayCancel(() -> Async.scope(scope -> {
                        scope.async(() -> {
                            reached[0] = 1;
                            Async.timeout(ofSeconds(1), () -> pause());
                            reached[0] = 2;
                            Simulation.latency(ofMillis(10))
                                    .thenCompose(first -> {
                                        reached[0] = 3;
                                        return Simulation.latency(ofMillis(10));
                                    })
                                    .then(second -> reached[0] = 4)
                                    .await();
                            reached[0] = 5;
                        });
                        return null;
                    }));
                    return reached[0];
                }))
                .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5);
    }

    @Test
    void codeThatNeverSuspendsIsNeverCutInTwo() {
        explore(60, () -> {
            int[] accounts = {1, 0};
            mayCancel(() -> {
                pause();
                accounts[0]--;
                Promise.resolved("cached").await();
                accounts[1]++;
            });
            assertThat(accounts[0] + accounts[1]).isOne();
            assertThat(mayCancel(() -> {})).isFalse();
        });
    }

    @Test
    void theBodyMayBeginInATaskThatIsCancelledAlready() {
        assertThat(outcomesOf(4, () -> mayCancel(() -> Promise.resolved(1).await())))
                .containsExactlyInAnyOrder(true, false);
    }

    @Test
    void aCancelDuringUncancellableCodeWaitsForTheNextAwait() {
        assertThat(outcomesOf(30, () -> {
                    StringBuilder done = new StringBuilder();
                    boolean cancelled = mayCancel(() -> {
                        Async.uncancellable(() -> {
                            pause();
                            pause();
                            done.append("both");
                        });
                        Promise.resolved(1).await();
                        done.append(" and more");
                    });
                    return cancelled + ": " + done;
                }))
                .containsExactlyInAnyOrder("true: both", "false: both and more");
    }

    @Test
    void anOffLoopBodyRunsWholeOrNotAtAllAndItsResultIsKept() {
        assertThat(outcomesOf(20, () -> {
                    StringBuilder done = new StringBuilder();
                    boolean cancelled = mayCancel(() -> {
                        done.append(Async.offLoop(() -> {
                            done.append("opened");
                            return ", kept";
                        }));
                        Promise.resolved(1).await();
                    });
                    return cancelled + ": " + done;
                }))
                .containsExactlyInAnyOrder("true: ", "true: opened, kept", "false: opened, kept");
    }

    @Test
    void theTaskGoesOnAfterwardsAndOfNestedCallsOnlyTheCancelledOneSaysSo() {
        assertThat(outcomesOf(20, () -> {
                    String[] inner = {"unwound"};
                    boolean outer = mayCancel(() -> inner[0] = "" + mayCancel(Searches::pause));
                    pause();
                    return outer + " " + inner[0];
                }))
                .containsExactlyInAnyOrder("false false", "false true", "true unwound");
    }

    @Test
    void anotherCancellationPassesThrough() {
        assertThat(outcomesOf(20, () -> {
                    Deferred<String> never = Deferred.create();
                    try {
                        return "" + Async.<Boolean>timeout(ofSeconds(1), () -> mayCancel(never.promise()::await));
                    } catch (TimeoutException late) {
                        return "timed out";
                    }
                }))
                .containsExactlyInAnyOrder("true", "timed out");
        assertThatThrownBy(() -> Simulation.run(1, () -> {
                    Promise<?> gone = Simulation.latency(ofSeconds(1));
                    gone.cancel();
                    mayCancel(gone::await);
                }))
                .isInstanceOf(CancellationException.class);
    }

    @Test
    void aCleanUpThatFailsIsNotSwallowedWithTheCancel() {
        Throwable cause = failureOf(() -> mayCancel(() -> {
                    boolean[] done = {false};
                    try (AutoCloseable resource = () -> assertThat(done[0]).isTrue()) {
                        pause();
                        done[0] = true;
                    }
                }))
                .getCause();
        assertThat(cause).isInstanceOf(CancellationException.class);
        assertThat(cause.getSuppressed()).hasAtLeastOneElementOfType(AssertionError.class);
    }

    @Test
    void aFailureThatTheCancelKeepsFromItsReaderIsNoAlarm() {
        explore(
                200,
                () -> mayCancel(() -> {
                    try {
                        Async.async(() -> {
                                    try {
                                        Async.offLoop(() -> mayFail(IOException::new));
                                    } finally {
                                        Async.uncancellable(Searches::pause);
                                    }
                                })
                                .await();
                    } catch (IOException handled) {
                        // As the code would in production.
                    }
                }));
    }

    @Test
    void butWorkThatTheCancelLeavesBehindIs() {
        assertThat(failureOf(() -> mayCancel(() -> {
                    Promise<Void> second = Async.async(() -> {
                        Async.sleep(ofSeconds(1));
                        mayFail(IOException::new);
                    });
                    pause();
                    second.otherwise(handled -> null).await();
                })))
                .hasCauseInstanceOf(UnhandledRejectionException.class)
                .hasMessageContaining("is cancelled at");
    }

    @Test
    void aHandlerIsRefusedEvenInTheDefaultOrder() {
        assertThatThrownBy(() -> Simulation.run(() ->
                        Promise.resolved(1).then(one -> mayCancel(() -> {})).await()))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("Simulation.mayCancel needs a task");
    }
}
