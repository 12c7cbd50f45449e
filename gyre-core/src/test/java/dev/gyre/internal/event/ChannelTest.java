package dev.gyre.internal.event;

import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Promise.State;
import dev.gyre.support.Connection;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ChannelTest {
    @AutoClose
    private final EventLoop loop = EventLoop.create();

    @AutoClose
    private final Connection connection = Connection.open();

    private final SocketChannel channel = connection.near();

    ChannelTest() throws IOException {}

    @Test
    void readableWaitsForDataEachTime() throws Exception {
        for (int round = 0; round < 3; round++) {
            Promise<SocketChannel> readable = loop.readable(channel);
            assertStaysPending(readable);

            connection.sendAByte();

            assertThat(readable.await().read(ByteBuffer.allocate(8))).isEqualTo(1);
        }
    }

    @Test
    void dataThatWasLeftUnreadCountsAgainAndMeanwhileCostsNoTurns() throws Exception {
        connection.sendAByte();
        loop.readable(channel).await();

        long turns = loop.stats().turns();
        loop.delay(Duration.ofMillis(50)).await();
        assertThat(loop.stats().turns() - turns).isLessThan(10);

        assertThat(loop.readable(channel).await()).isSameAs(channel);
    }

    @Test
    void aReaderAndAWriterMayWaitOnOneChannel() throws Exception {
        long sent = fillTheSendBuffer();
        Promise<SocketChannel> readable = loop.readable(channel);
        Promise<SocketChannel> writable = loop.writable(channel);
        assertStaysPending(writable);

        for (long received = 0; received < sent; ) {
            received += connection.far().read(ByteBuffer.allocate(1 << 16));
        }
        assertThat(writable.await()).isSameAs(channel);
        assertStaysPending(readable);

        connection.sendAByte();
        assertThat(readable.await()).isSameAs(channel);
    }

    @Test
    void cancellingOneWaitLeavesAnotherOnTheSameChannel() throws Exception {
        Promise<SocketChannel> cancelled = loop.readable(channel);
        Promise<SocketChannel> kept = loop.readable(channel);
        loop.tick();
        cancelled.cancel();
        connection.sendAByte();

        assertThat(kept.await()).isSameAs(channel);
        assertThat(failureOf(cancelled)).isInstanceOf(CancellationException.class);
    }

    @Test
    void aWaitThatTimedOutNoLongerKeepsTheLoopRunningAndMayBeRepeated() throws Exception {
        assertThat(failureOf(loop.readable(channel).timeout(MOMENT))).isInstanceOf(TimeoutException.class);
        loop.run();
        connection.sendAByte();
        assertThat(loop.readable(channel).await()).isSameAs(channel);
    }

    @Test
    void aPeersCloseCountsAsReady() throws Exception {
        Promise<SocketChannel> readable = loop.readable(channel);
        loop.tick();
        connection.far().close();
        assertThat(readable.await().read(ByteBuffer.allocate(1))).isEqualTo(-1);
    }

    @Test
    void aResetWakesTheReaderAndTheWriter() throws Exception {
        fillTheSendBuffer();
        Promise<List<SocketChannel>> both = Promise.all(List.of(loop.readable(channel), loop.writable(channel)));
        loop.tick();
        connection.far().setOption(StandardSocketOptions.SO_LINGER, 0).close();

        assertThat(both.await()).containsOnly(channel);
        assertThatThrownBy(() -> channel.write(ByteBuffer.allocate(1))).isInstanceOf(IOException.class);
    }

    @Test
    void closingItHereRejectsEveryWaitThoughNothingWakesTheLoop() throws Exception {
        fillTheSendBuffer();
        Promise<SocketChannel> readable = loop.readable(channel);
        Promise<SocketChannel> writable = loop.writable(channel);
        loop.tick();
        channel.close();

        assertThat(failureOf(readable.timeout(Duration.ofSeconds(1)))).isInstanceOf(ClosedChannelException.class);
        assertThat(failureOf(writable)).isInstanceOf(ClosedChannelException.class);
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aChannelClosedBeforeOrInTheTurnOfTheCallRejects() throws Exception {
        Promise<SocketChannel> sameTurn = loop.readable(channel);
        loop.submit(channel::close);
        assertThat(failureOf(sameTurn)).isInstanceOf(ClosedChannelException.class);
        assertThat(failureOf(loop.writable(channel))).isInstanceOf(ClosedChannelException.class);
    }

    @Test
    void thePeerSeesTheCloseOfAChannelThatTheLoopHasWatched() throws Exception {
        try (EventLoop started = EventLoop.start()) {
            started.writable(channel).await();
            channel.close();
            assertThat(connection.far().read(ByteBuffer.allocate(1))).isEqualTo(-1);
        }
    }

    @Test
    void readableAlsoMeansAcceptAndWritableAlsoMeansConnect() throws Exception {
        try (ServerSocketChannel server = Connection.listen();
                SocketChannel client = SocketChannel.open()) {
            server.configureBlocking(false);
            client.configureBlocking(false);
            Promise<ServerSocketChannel> acceptable = loop.readable(server);
            assertStaysPending(acceptable);

            client.connect(server.getLocalAddress());

            assertThat(loop.writable(client).await().finishConnect()).isTrue();
            try (SocketChannel accepted = acceptable.await().accept()) {
                assertThat(accepted.getRemoteAddress()).isEqualTo(client.getLocalAddress());
            }
        }
    }

    @Test
    void twoLoopsMayWatchOneChannel() throws Exception {
        try (EventLoop other = EventLoop.start()) {
            Promise<SocketChannel> here = loop.readable(channel);
            Promise<SocketChannel> there = other.readable(channel);
            connection.sendAByte();
            assertThat(List.of(here.await(), there.await())).containsOnly(channel);
        }
    }

    @Test
    void closingTheLoopCancelsTheWaitAndLeavesTheChannelOpenAndFree() throws Exception {
        Promise<SocketChannel> readable = loop.readable(channel);
        loop.tick();
        loop.close();

        assertThat(failureOf(readable)).isInstanceOf(CancellationException.class);
        assertThat(channel.isOpen()).isTrue();
        assertThat(channel.isRegistered()).isFalse();
    }

    @Test
    void aChannelInBlockingModeIsRefusedWithTheRemedy() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> loop.readable(connection.far()))
                .withMessageContainingAll("blocking mode", "configureBlocking(false)");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> loop.writable(connection.far()))
                .withMessageContaining("configureBlocking(false)");
    }

    @Test
    void aWaitThatCouldNeverEndIsRefusedWithTheRemedy() throws Exception {
        try (ServerSocketChannel server = Connection.listen()) {
            server.configureBlocking(false);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> loop.writable(server))
                    .withMessageContainingAll("never becomes writable", "Use readable");
        }
    }

    private void assertStaysPending(Promise<?> promise) throws Exception {
        loop.delay(MOMENT).await();
        assertThat(promise.state()).isEqualTo(State.PENDING);
    }

    private long fillTheSendBuffer() throws Exception {
        channel.setOption(StandardSocketOptions.SO_SNDBUF, 8192);
        connection.far().setOption(StandardSocketOptions.SO_RCVBUF, 65536);
        long sent = 0;
        // The kernel makes room again as it moves bytes to the peer, so one short write does not show a full buffer.
        for (int quiet = 0; quiet < 6; ) {
            int written = channel.write(ByteBuffer.allocate(1 << 16));
            sent += written;
            quiet = written == 0 ? quiet + 1 : 0;
            Thread.sleep(written == 0 ? 10 : 0);
        }
        return sent;
    }
}
