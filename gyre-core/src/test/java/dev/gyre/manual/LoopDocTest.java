package dev.gyre.manual;

import static dev.gyre.support.Awaits.MOMENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.Connection;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The code of docs/loop.md. */
class LoopDocTest {
    @Test
    void aBuilderMakesALoop() throws Exception {
        List<Throwable> failures = new CopyOnWriteArrayList<>();
        int answer;
        EventLoop.Builder builder = EventLoop.builder().name("orders").onUnhandled(failures::add);
        try (EventLoop loop = builder.start()) {
            answer = loop.async(() -> 6 * 7).await();
        }
        assertThat(answer).isEqualTo(42);
        assertThat(failures).isEmpty();
    }

    @Test
    void aCountedTimerFulfilsWithItsLastResult() throws Exception {
        AtomicInteger polls = new AtomicInteger();
        List<Object> seen = new ArrayList<>();
        try (EventLoop loop = EventLoop.create()) {
            Promise<Integer> last = loop.every(Duration.ofMillis(10), 3, polls::incrementAndGet);
            last.onProgress(seen::add);
            assertThat(last.await()).isEqualTo(3);
        }
        assertThat(seen).containsExactly(1, 2, 3);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aReadWaitsUntilThereIsData() throws Exception {
        try (Connection connection = Connection.open()) {
            Async.run(() -> {
                EventLoop.current().schedule(MOMENT, connection::sendAByte);
                assertThat(read(connection.near(), ByteBuffer.allocate(8))).isEqualTo(1);
            });
        }
    }

    private static int read(SocketChannel channel, ByteBuffer buffer) throws Exception {
        int count;
        while ((count = channel.read(buffer)) == 0 && buffer.hasRemaining()) {
            EventLoop.current().readable(channel).await();
        }
        return count;
    }
}
