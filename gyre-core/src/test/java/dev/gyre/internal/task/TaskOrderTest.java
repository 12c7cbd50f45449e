package dev.gyre.internal.task;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static dev.gyre.support.Awaits.nextTurn;
import static dev.gyre.support.Awaits.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SuppressWarnings("CheckReturnValue")
class TaskOrderTest {
    private final List<String> events = new ArrayList<>();
    private int counter;

    @Test
    void aTaskStartsOnlyWhenItsCreatorSuspends() throws Exception {
        Async.run(() -> {
            Promise<Boolean> child = Async.async(() -> events.add("child"));
            Thread.sleep(MOMENT.toMillis());
            events.add("creator");
            child.await();
        });
        assertThat(events).containsExactly("creator", "child");
    }

    @Test
    void aTaskStartsWhenItsCreatorReturns() throws Exception {
        Async.run(() -> {
            Async.async(() -> {
                Async.async(() -> events.add("grandchild"));
                events.add("child");
            });
            events.add("root");
        });
        assertThat(events).containsExactly("root", "child", "grandchild");
    }

    @Test
    void tasksAndHandlersRunInTheOrderInWhichTheyBecameReady() throws Exception {
        Async.run(() -> {
            EventLoop loop = EventLoop.current();
            Deferred<String> signal = Deferred.create();
            loop.async(() -> events.add(signal.promise().await()));
            nextTurn();
            loop.async(() -> events.add("task 1"));
            loop.submit(() -> events.add("submitted"));
            signal.resolve("woken");
            loop.async(() -> events.add("task 2"));
            loop.execute(() -> events.add("executed"));
            Promise.resolved("then").then(events::add);
        });
        assertThat(events).containsExactly("task 1", "submitted", "woken", "task 2", "executed", "then");
    }

    @Test
    void awaitingWhatHasSettledDoesNotGiveWay() throws Exception {
        Async.run(() -> {
            Async.async(() -> events.add("other"));
            Promise.resolved(1).await();
            failureOf(Promise.rejected(new IOException()));
            events.add("still running");
        });
        assertThat(events).containsExactly("still running", "other");
    }

    @Test
    void tasksThatAwaitTheNextTurnTakeTurns() throws Exception {
        Async.run(() -> {
            for (String name : List.of("a", "b", "c")) {
                Async.async(() -> {
                    for (int round = 1; round <= 3; round++) {
                        events.add(name + round);
                        EventLoop.current().idle().await();
                    }
                });
            }
        });
        assertThat(events).containsExactly("a1", "b1", "c1", "a2", "b2", "c2", "a3", "b3", "c3");
    }

    @Test
    void stateSharedByTasksAndHandlersNeedsNoLockWhicheverThreadsStartThem() throws Exception {
        try (EventLoop loop = EventLoop.start()) {
            Callable<List<Promise<Void>>> start = () -> Stream.generate(() -> loop.async(this::countInSteps))
                    .limit(10)
                    .toList();
            for (Future<List<Promise<Void>>> started : List.of(onNewThread(start), onNewThread(start))) {
                Promise.all(started.get()).await();
            }
        }
        assertThat(counter).isEqualTo(2 * 10 * 50 * 2);
    }

    @Test
    void aTaskThatBlocksHoldsUpEveryOtherTaskAndHandler() throws Exception {
        Async.run(() -> {
            Async.async(() -> {
                Thread.sleep(MOMENT.toMillis());
                LockSupport.parkNanos(MOMENT.toNanos());
                synchronized (events) {
                    events.wait(MOMENT.toMillis());
                }
                onNewThread(() -> 1).get();
                events.add("blocker");
            });
            Async.async(() -> events.add("task"));
            EventLoop.current().execute(() -> events.add("handler"));
        });
        assertThat(events).containsExactly("blocker", "task", "handler");
    }

    @Test
    void aTaskThatReadsABlockingSocketHoldsUpTheLoopAndThenGoesOn() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket client = new Socket(server.getInetAddress(), server.getLocalPort());
                Socket peer = server.accept()) {
            Async.run(() -> {
                Async.async(() -> {
                    Future<?> writer = onNewThread(() -> {
                        Thread.sleep(20);
                        peer.getOutputStream().write(7);
                        return null;
                    });
                    events.add("read " + client.getInputStream().read());
                    writer.get();
                });
                Async.async(() -> events.add("other"));
            });
        }
        assertThat(events).containsExactly("read 7", "other");
    }

    @Test
    @SuppressWarnings("ThreadPriorityCheck")
    void threadYieldIsNotAnAwait() throws Exception {
        Async.run(() -> {
            Async.async(() -> {
                Thread.yield();
                events.add("yielder");
            });
            Async.async(() -> events.add("other"));
        });
        assertThat(events).containsExactly("yielder", "other");
    }

    private void countInSteps() throws Exception {
        for (int step = 0; step < 50; step++) {
            incrementSlowly();
            EventLoop.current().submit(this::incrementSlowly).await();
        }
    }

    private void incrementSlowly() {
        int before = counter;
        LockSupport.parkNanos(1_000);
        counter = before + 1;
    }
}
