package dev.gyre.examples.hosts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.examples.Printed;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.Test;

class LoopPerCoreTest {
    private final CountDownLatch waiting = new CountDownLatch(1);
    private final CountDownLatch unwound = new CountDownLatch(1);

    @Test
    void mainGetsAnAnswer() throws Exception {
        assertThat(Printed.by(() -> LoopPerCore.main(new String[0]))).containsExactly("HELLO");
    }

    @Test
    void eachCoreHasItsOwnLoopAndTheyRunInParallel() throws Exception {
        Set<EventLoop> loops = ConcurrentHashMap.newKeySet();
        Phaser bothRunning = new Phaser(2);
        try (LoopPerCore server = new LoopPerCore(2, line -> {
                    loops.add(EventLoop.current());
                    bothRunning.arriveAndAwaitAdvance();
                    return line;
                });
                Socket first = server.connect();
                Socket second = server.connect()) {
            send(first, "x\n");
            send(second, "x\n");
            assertThat(List.of(replies(first).readLine(), replies(second).readLine()))
                    .containsExactly("x", "x");
        }
        assertThat(loops).hasSize(2);
    }

    @Test
    void aWaitingConnectionHoldsUpNoOtherOnItsCoreAndRepliesKeepTheirOrder() throws Exception {
        try (LoopPerCore server = new LoopPerCore(1, this::answer);
                Socket slow = server.connect();
                Socket quick = server.connect()) {
            send(slow, "wait\n");
            waiting.await();
            send(quick, "a\nb\n");
            assertThat(replies(quick).lines().limit(2)).containsExactly("a", "b");
        }
        assertThat(unwound.getCount()).as("tasks left after shutdown").isZero();
    }

    @Test
    void aClientThatDisconnectsCancelsItsTask() throws Exception {
        try (LoopPerCore server = new LoopPerCore(1, this::answer)) {
            try (Socket client = server.connect()) {
                send(client, "wait\n");
                waiting.await();
            }
            assertThat(unwound.await(30, SECONDS)).isTrue();
        }
    }

    @Test
    void aClientThatSendsTooFarAheadIsDisconnected() throws Exception {
        try (LoopPerCore server = new LoopPerCore(1, this::answer);
                Socket client = server.connect()) {
            send(client, "wait\n");
            waiting.await();
            send(client, "x\n".repeat(65));
            assertThat(replies(client).readLine()).isNull();
        }
    }

    private String answer(String line) {
        if (line.equals("wait")) {
            try {
                waiting.countDown();
                Async.sleep(Duration.ofHours(1));
            } finally {
                unwound.countDown();
            }
        }
        return line;
    }

    private static void send(Socket client, String text) throws IOException {
        client.getOutputStream().write(text.getBytes(UTF_8));
    }

    private static BufferedReader replies(Socket client) throws IOException {
        client.setSoTimeout(30_000);
        return new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
    }
}
