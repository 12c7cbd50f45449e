package dev.gyre.manual;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import dev.gyre.sync.Gate;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The code of docs/blocking.md, other than that for caches. */
class BlockingDocTest {
    private final Gate disk = Gate.of(4);
    private final AtomicInteger readers = new AtomicInteger();
    private final AtomicInteger mostReaders = new AtomicInteger();

    @Test
    void aFileIsReadOffTheLoop(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("note"), "hello");
        Async.run(() -> {
            String text = Async.offLoop(() -> Files.readString(file));
            assertThat(text).isEqualTo("hello");
        });
    }

    @Test
    void aGateLimitsTheTasksThatAreOffTheLoop(@TempDir Path folder) throws Exception {
        Path note = Files.writeString(folder.resolve("note"), "hello");
        List<String> texts = Async.run(() -> Async.map(Collections.nCopies(12, note), file -> {
                    String text = disk.run(() -> Async.offLoop(() -> read(file)));
                    return text;
                })
                .await());
        assertThat(texts).hasSize(12).containsOnly("hello");
        assertThat(mostReaders).hasValueBetween(1, 4);
    }

    @Test
    void aComputationRunsOnAnotherThread() throws Exception {
        List<Integer> numbers = List.of(3, 1, 2);
        Async.run(() -> {
            List<Integer> sorted = Async.blocking(() -> sort(numbers)).await();
            assertThat(sorted).containsExactly(1, 2, 3);
        });
    }

    @Test
    void aCancelClosesTheSocketThatTheBodyReads() throws Exception {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket socket = new Socket(silent.getInetAddress(), silent.getLocalPort())) {
            Async.run(() -> {
                Deferred<Boolean> reading = Deferred.create();
                Reply reply = new Reply(socket, reading);
                Promise<Integer> reader = Async.async(() -> {
                    int status = Async.offLoop(() -> Async.cancelWith(socket::close, () -> reply.read()));
                    return status;
                });
                reading.promise().await();
                reader.cancel();

                assertThat(failureOf(reader))
                        .isInstanceOf(CancellationException.class)
                        .hasCauseInstanceOf(SocketException.class);
                assertThat(socket.isClosed()).isTrue();
            });
        }
    }

    private record Reply(Socket socket, Deferred<Boolean> reading) {
        int read() throws Exception {
            reading.resolve(true);
            return socket.getInputStream().read();
        }
    }

    private String read(Path file) throws Exception {
        mostReaders.accumulateAndGet(readers.incrementAndGet(), Math::max);
        try {
            Thread.sleep(MOMENT.toMillis());
            return Files.readString(file);
        } finally {
            readers.decrementAndGet();
        }
    }

    private static List<Integer> sort(List<Integer> numbers) {
        return numbers.stream().sorted().toList();
    }
}
