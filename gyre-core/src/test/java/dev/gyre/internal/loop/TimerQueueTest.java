package dev.gyre.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.support.Eventually;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class TimerQueueTest {
    private static final long ANY = Long.MAX_VALUE;

    private final TimerQueue queue = new TimerQueue();

    private record Action(long deadline, int number) implements TimerAction {
        @Override
        public void onDue() {}
    }

    @Test
    void timersComeOutByDeadlineThenAgeThroughAnyMixOfAddsAndRemovals() {
        Random random = new Random(1);
        TreeSet<Action> expected =
                new TreeSet<>(Comparator.comparingLong(Action::deadline).thenComparingInt(Action::number));
        List<Map.Entry<Action, TimerQueue.Timer>> made = new ArrayList<>();
        for (int step = 0; step < 40_000; step++) {
            // The queue swells and empties by turns, so that it is also resized.
            boolean swelling = step / 4_000 % 2 == 0;
            if (made.isEmpty() || random.nextInt(10) < (swelling ? 7 : 1)) {
                Action action = new Action(random.nextInt(200), step);
                made.add(Map.entry(action, queue.add(action.deadline(), action)));
                expected.add(action);
            } else if (random.nextBoolean()) {
                // It may have left the queue already, which must be harmless.
                Map.Entry<Action, TimerQueue.Timer> chosen = made.remove(random.nextInt(made.size()));
                queue.remove(chosen.getValue());
                expected.remove(chosen.getKey());
            } else {
                assertThat(queue.pollDue(ANY, ANY)).isSameAs(expected.pollFirst());
            }
            assertThat(queue.size()).isEqualTo(expected.size());
            assertThat(queue.nextDeadline())
                    .isEqualTo(
                            expected.isEmpty()
                                    ? TimerQueue.NEVER
                                    : expected.first().deadline());
        }
    }

    @Test
    void aTimerIsDueAtItsDeadlineAndNotBefore() {
        Action action = new Action(10, 0);
        queue.add(10, action);
        assertThat(queue.pollDue(9, ANY)).isNull();
        assertThat(queue.pollDue(10, ANY)).isSameAs(action);
    }

    @Test
    void aTimerAddedAfterTheMarkWaitsEvenIfItIsDue() {
        long mark = queue.added();
        Action action = new Action(0, 0);
        queue.add(0, action);
        assertThat(queue.pollDue(5, mark)).isNull();
        assertThat(queue.pollDue(5, queue.added())).isSameAs(action);
    }

    @Test
    void aDeadlineThatOverflowsIsNever() {
        assertThat(TimerQueue.after(2, 3)).isEqualTo(5);
        assertThat(TimerQueue.after(2, Long.MAX_VALUE - 1)).isEqualTo(TimerQueue.NEVER);
    }

    @Test
    void aRemovedTimerIsNotKept() {
        queue.add(1, new Action(1, 0));
        WeakReference<TimerQueue.Timer> timer = new WeakReference<>(queue.add(2, new Action(2, 1)));
        queue.remove(timer.get());
        Eventually.collected(timer);
        assertThat(queue.size()).isOne();
    }
}
