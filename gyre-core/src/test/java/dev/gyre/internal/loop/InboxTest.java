package dev.gyre.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InboxTest {
    private final Inbox inbox = new Inbox();
    private final List<Integer> received = new ArrayList<>();

    private Inbox.Delivery send(int number) {
        return inbox.offer(() -> received.add(number));
    }

    @Test
    void aBatchHoldsWhatHadArrivedOldestFirst() {
        send(1);
        send(2);
        inbox.takeBatch(call -> {
            send(3);
            call.run();
        });
        assertThat(received).containsExactly(1, 2);
        assertThat(inbox.isEmpty()).isFalse();
    }

    @Test
    void onlyTheFirstSenderWakesASleepingConsumer() {
        assertThat(inbox.trySleep()).isTrue();
        assertThat(inbox.isEmpty()).isTrue();
        assertThat(List.of(send(1), send(2))).containsExactly(Inbox.Delivery.WAKE, Inbox.Delivery.QUEUED);
    }

    @Test
    void aConsumerThatWokeByItselfNeedsNoWaking() {
        assertThat(inbox.trySleep()).isTrue();
        inbox.takeBatch(Runnable::run);
        assertThat(received).isEmpty();
        assertThat(send(1)).isEqualTo(Inbox.Delivery.QUEUED);
    }

    @Test
    void aWaitingCallPreventsSleepAndAGentleClose() {
        send(1);
        assertThat(inbox.trySleep()).isFalse();
        assertThat(inbox.tryClose()).isFalse();
        assertThat(inbox.isClosed()).isFalse();
    }

    @Test
    void closingHandsOverTheLastCallsAndRefusesLaterOnesForGood() {
        send(1);
        inbox.close(Runnable::run);
        inbox.takeBatch(Runnable::run);
        assertThat(send(2)).isEqualTo(Inbox.Delivery.REFUSED);
        assertThat(inbox.isClosed()).isTrue();
        assertThat(received).containsExactly(1);
    }

    @Test
    void callsOfRacingSendersAllArriveInEachSendersOrderAndNoWakeUpIsMissed() throws Exception {
        int senders = 4;
        int each = 20_000;
        Semaphore wakeUps = new Semaphore(0);
        for (int sender = 0; sender < senders; sender++) {
            int first = sender * each;
            new Thread(() -> {
                        for (int number = first; number < first + each; number++) {
                            if (send(number) == Inbox.Delivery.WAKE) {
                                wakeUps.release();
                            }
                        }
                    })
                    .start();
        }
        while (received.size() < senders * each) {
            if (inbox.trySleep()) {
                wakeUps.acquire();
            }
            inbox.takeBatch(Runnable::run);
        }
        // The sort is stable, so it leaves each sender's calls in the order of arrival.
        received.sort(Comparator.comparingInt(number -> number / each));
        assertThat(received)
                .isEqualTo(IntStream.range(0, senders * each).boxed().toList());
    }
}
