package dev.gyre.internal.thread;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.support.Jvm;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

/** A virtual thread inherits the scheduler of the one that makes it, which for a carried task is Gyre's. */
@EnabledForJreRange(min = JRE.JAVA_21)
class OwnVirtualThreadsTest {
    private static final String JDK_CARRIER = "@ForkJoinPool-";

    @Test
    void thoseThatATaskStartsRunOnTheJdksSchedulerAndSoDoTheirs() throws Exception {
        List<String> threads = Async.run(() -> Async.async(() -> {
                    Future<List<String>> child = Jvm.onVirtualThread(() -> {
                        String first = describeSelf();
                        Thread.sleep(1);
                        return List.of(
                                first,
                                describeSelf(),
                                Jvm.onVirtualThread(OwnVirtualThreadsTest::describeSelf)
                                        .get());
                    });
                    return Async.offLoop(() -> child.get());
                })
                .await());
        assertThat(threads).hasSize(3).allMatch(thread -> thread.contains(JDK_CARRIER));
    }

    @Test
    void oneThatOutlivesItsTaskAndLoopGoesOnThere() throws Exception {
        CountDownLatch closed = new CountDownLatch(1);
        Future<String> child = Async.run(() -> Async.async(() -> Jvm.onVirtualThread(() -> {
                    closed.await();
                    return describeSelf();
                }))
                .await());
        closed.countDown();
        assertThat(child.get()).contains(JDK_CARRIER);
    }

    private static String describeSelf() {
        return Thread.currentThread().toString();
    }
}
