package dev.gyre.sync;

import static dev.gyre.Async.async;
import static dev.gyre.sync.Turns.never;
import static dev.gyre.sync.Turns.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("CheckReturnValue")
class GateTest {
    private final Gate mutex = Gate.of(1);
    private final List<String> entered = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(ints = {0, -1})
    void aGateNeedsAPermit(int permits) {
        assertThatThrownBy(() -> Gate.of(permits))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("Pass 1 or more");
    }

    @Test
    void theBodyRunsInPlaceWithoutGivingWay() throws Exception {
        Async.run(() -> {
            async(() -> entered.add("another task"));
            assertThat(mutex.run(Thread::currentThread)).isSameAs(Thread.currentThread());
            assertThat(entered).isEmpty();
        });
    }

    @Test
    void asManyBodiesRunAsThereArePermits() throws Exception {
        Gate gate = Gate.of(3);
        Async.run(() -> {
            List<Deferred<Void>> inside = new ArrayList<>();
            for (int i = 0; i < 5; i++) {
                async(() -> gate.run(() -> {
                    Deferred<Void> leave = Deferred.create();
                    inside.add(leave);
                    leave.promise().await();
                }));
            }
            settle();
            assertThat(inside).hasSize(3);
            inside.get(1).resolve(null);
            settle();
            assertThat(inside).hasSize(4);
            inside.forEach(leave -> leave.resolve(null));
            settle();
            inside.get(4).resolve(null);
        });
        assertThat(gate).hasToString("Gate[3 of 3 free]");
    }

    @Test
    void theTaskThatLeavesCannotOvertakeThoseWaiting() throws Exception {
        Async.run(() -> {
            mutex.run(() -> {
                List.of("a", "b", "c").forEach(this::enter);
                settle();
            });
            mutex.run(() -> entered.add("again"));
        });
        assertThat(entered).containsExactly("a", "b", "c", "again");
    }

    @Test
    void aFailureIsThrownAsItIsAndFreesThePermit() {
        IOException failure = new IOException("disk full");
        assertThatThrownBy(() -> Async.run(() -> mutex.run(() -> {
                    throw failure;
                })))
                .isSameAs(failure);
        assertFree();
    }

    @Test
    void aBodyThatReturnsAPromiseForgotToAwait() {
        assertThatThrownBy(() -> Async.run(() -> mutex.run(() -> Promise.resolved(1))))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("Gate.run", "forgot to await");
        assertFree();
    }

    @Test
    void runNeedsATaskAndSaysSo() throws Exception {
        Runnable check = () -> assertThatThrownBy(() -> mutex.run(() -> entered.add("body")))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("Gate.run needs a task", "Async.async")
                .hasNoCause();
        check.run();
        Async.run(() -> {
            EventLoop.current().submit(check::run).await();
            Async.blocking(check::run).await();
        });
        assertThat(entered).isEmpty();
        assertFree();
    }

    @Test
    void enteringAMutexTwiceFailsInsteadOfHanging() {
        assertThatThrownBy(() -> Async.run(() -> mutex.run(() -> mutex.run(() -> 1))))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("not reentrant");
        assertFree();
    }

    @Test
    void aNestedRunTakesASecondPermit() throws Exception {
        Gate gate = Gate.of(2);
        assertThat(Async.<String>run(() -> gate.run(() -> gate.run(gate::toString))))
                .isEqualTo("Gate[0 of 2 free]");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aCancelledWaiterLeavesTheOthersInOrder(int position) throws Exception {
        List<String> names = new ArrayList<>(List.of("a", "b", "c"));
        Async.run(() -> mutex.run(() -> {
            List<Promise<Boolean>> waiters = names.stream().map(this::enter).toList();
            settle();
            waiters.get(position).cancel();
            enter("late");
            settle();
        }));
        names.remove(position);
        names.add("late");
        assertThat(entered).isEqualTo(names);
        assertFree();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aWaiterCancelledInTheTurnOfItsPermitPassesItOn(boolean cancelFirst) throws Exception {
        Async.run(() -> {
            List<Promise<Boolean>> waiters = new ArrayList<>();
            mutex.run(() -> {
                waiters.add(enter("cancelled"));
                enter("next");
                settle();
                if (cancelFirst) {
                    waiters.get(0).cancel();
                }
            });
            waiters.get(0).cancel();
            assertThatThrownBy(waiters.get(0)::await).isInstanceOf(CancellationException.class);
        });
        assertThat(entered).containsExactly("next");
        assertFree();
    }

    @Test
    void aCancelledTaskPassesAnOpenGateOnlyInsideUncancellable() throws Exception {
        Async.run(() -> {
            Promise<Void> task = async(() -> {
                try {
                    never().await();
                } finally {
                    Async.uncancellable(() -> mutex.run(() -> entered.add("shielded")));
                    mutex.run(() -> entered.add("bare"));
                }
            });
            settle();
            task.cancel();
        });
        assertThat(entered).containsExactly("shielded");
        assertFree();
    }

    @Test
    void aWaitThatTimesOutTakesNoPermit() throws Exception {
        Async.run(() -> mutex.run(() -> {
            Promise<Boolean> impatient =
                    async(() -> Async.timeout(Duration.ZERO, () -> mutex.run(() -> entered.add("body"))));
            assertThatThrownBy(impatient::await).isInstanceOf(TimeoutException.class);
        }));
        assertThat(entered).isEmpty();
        assertFree();
    }

    @Test
    void closingTheHoldersLoopLetsAnotherLoopIn() throws Exception {
        try (EventLoop first = EventLoop.start();
                EventLoop second = EventLoop.start()) {
            first.async(() -> mutex.run(() -> never().await()));
            first.async(Turns::settle).await();
            Promise<String> waiter = second.async(() -> mutex.run(() -> "in"));
            second.async(Turns::settle).await();
            assertThat(waiter.state()).isEqualTo(Promise.State.PENDING);
            first.close();
            assertThat(waiter.await()).isEqualTo("in");
        }
        assertFree();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aWaiterWhoseLoopHasClosedIsPassedOver(boolean canUnwind) throws Exception {
        List<Throwable> reports = new ArrayList<>();
        Async.run(() -> mutex.run(() -> {
            try (EventLoop other = EventLoop.builder()
                    .onUnhandled(reports::add)
                    .closeTimeout(Duration.ZERO)
                    .start()) {
                other.async(() -> canUnwind
                        ? mutex.run(() -> entered.add("dead"))
                        : Async.uncancellable(() -> mutex.run(() -> entered.add("dead"))));
                other.async(Turns::settle).await();
            }
            enter("alive");
            settle();
        }));
        assertThat(entered).containsExactly("alive");
        assertThat(reports).hasSize(canUnwind ? 0 : 1);
        assertFree();
    }

    @Test
    void aHolderThatItsLoopGivesUpReturnsThePermit() throws Exception {
        List<Throwable> reports = new ArrayList<>();
        try (EventLoop other = EventLoop.builder()
                .onUnhandled(reports::add)
                .closeTimeout(Duration.ZERO)
                .start()) {
            other.async(() -> Async.uncancellable(() -> mutex.run(() -> never().await())));
            other.async(() -> Async.uncancellable(() -> mutex.run(() -> entered.add("dead"))));
            other.async(Turns::settle).await();
        }
        assertThat(reports).hasSize(2);
        assertThat(entered).isEmpty();
        assertFree();
    }

    @Test
    void aMutexGuardsPlainStateBetweenLoops() throws Exception {
        int[] count = {0};
        try (EventLoop first = EventLoop.start();
                EventLoop second = EventLoop.start()) {
            List<Promise<Void>> tasks = new ArrayList<>();
            for (EventLoop loop : List.of(first, second, first, second)) {
                tasks.add(loop.async(() -> {
                    for (int i = 0; i < 250; i++) {
                        mutex.run(() -> {
                            int read = count[0];
                            loop.idle().await();
                            count[0] = read + 1;
                        });
                    }
                }));
            }
            Promise.all(tasks).await();
        }
        assertThat(count[0]).isEqualTo(1000);
    }

    private Promise<Boolean> enter(String name) {
        return async(() -> mutex.run(() -> entered.add(name)));
    }

    private void assertFree() {
        assertThat(mutex).hasToString("Gate[1 of 1 free]");
    }
}
