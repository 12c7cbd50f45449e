package dev.gyre.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.support.Eventually;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ReadyQueueTest {
    private final ReadyQueue queue = new ReadyQueue();

    @Test
    void itIsFirstInFirstOutThroughWrappingGrowthAndTrimming() {
        Random random = new Random(1);
        Deque<Object> expected = new ArrayDeque<>();
        for (int burst = 0; burst < 60; burst++) {
            for (int adds = random.nextInt(1 << random.nextInt(17)); adds > 0; adds--) {
                Runnable step = new Step();
                queue.add(step);
                expected.add(step);
            }
            int toLeave = random.nextBoolean() ? 0 : random.nextInt(expected.size() + 1);
            while (expected.size() > toLeave) {
                assertThat(queue.peek()).isSameAs(expected.remove());
                queue.removeFirst();
            }
            queue.trim();
            assertThat(queue.size()).isEqualTo(expected.size());
            assertThat(queue.isEmpty()).isEqualTo(expected.isEmpty());
            assertThat(queue.peek()).isSameAs(expected.peek());
        }
    }

    @Test
    void aRemovedStepIsNotKept() {
        queue.add(new Step());
        WeakReference<Object> step = new WeakReference<>(queue.peek());
        queue.removeFirst();
        Eventually.collected(step);
        assertThat(queue.peek()).isNull();
    }

    private static final class Step implements Runnable {
        @Override
        public void run() {}
    }
}
