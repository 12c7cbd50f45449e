package dev.gyre.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** How a loop on a host waits for sockets. */
abstract class HostChannelRules extends HostRunningRules {
    @Test
    void tasksAcceptConnectWriteAndReadWithoutBlocking() throws Exception {
        int size = 4 << 20;
        ServerSocketChannel server = listen();
        server.configureBlocking(false);
        Promise<Integer> received = loop.async(() -> {
            SocketChannel accepted = server.accept();
            while (accepted == null) {
                accepted = loop.readable(server).await().accept();
            }
            closing(accepted).configureBlocking(false);
            ByteBuffer buffer = ByteBuffer.allocate(64 << 10);
            int total = 0;
            for (int read = 0; read >= 0; read = loop.readable(accepted).await().read(buffer.clear())) {
                total += read;
            }
            return total;
        });
        settle();
        resultOf(loop.async(() -> {
            SocketChannel client = closing(SocketChannel.open());
            client.configureBlocking(false);
            boolean connected = client.connect(server.getLocalAddress());
            while (!connected) {
                connected = loop.writable(client).await().finishConnect();
            }
            for (ByteBuffer data = ByteBuffer.allocateDirect(size); data.hasRemaining(); ) {
                loop.writable(client).await().write(data);
            }
            client.shutdownOutput();
        }));
        assertThat(resultOf(received)).isEqualTo(size);
    }

    @Test
    void aReaderAndAWriterWaitOnOneChannel() throws Exception {
        Connection connection = connect();
        Promise<SocketChannel> reader = loop.readable(connection.near());
        resultOf(loop.writable(connection.near()));
        settle();
        assertThat(reader.state()).isEqualTo(Promise.State.PENDING);
        connection.makeReadable();
        assertThat(resultOf(reader)).isSameAs(connection.near());
    }

    @Test
    void aPeersCloseCountsAsReady() throws Exception {
        Connection connection = connect();
        Promise<SocketChannel> reader = loop.readable(connection.near());
        settle();
        connection.far().close();
        assertThat(resultOf(reader).read(ByteBuffer.allocate(1))).isEqualTo(-1);
    }

    @Test
    void closingAChannelRejectsItsWaiterAndReachesThePeer() throws Exception {
        Connection connection = connect();
        Promise<SocketChannel> reader = loop.readable(connection.near());
        settle();
        connection.near().close();
        assertThatThrownBy(() -> resultOf(reader)).isInstanceOf(ClosedChannelException.class);
        waitUntil("the host to let go of the channel", () -> !connection.near().isRegistered());
        assertThat(connection.far().read(ByteBuffer.allocate(1))).isEqualTo(-1);
    }

    @Test
    void aChannelIsServedWhileTheLoopIsBusy() throws Exception {
        Connection connection = connect();
        Promise<SocketChannel> reader = loop.readable(connection.near());
        AtomicBoolean busy = keepBusy();
        try {
            connection.makeReadable();
            assertThat(resultOf(reader)).isSameAs(connection.near());
        } finally {
            busy.set(false);
        }
    }

    @Test
    void twoLoopsOnOneHostWaitOnOneChannel() throws Exception {
        Connection connection = connect();
        Promise<SocketChannel> first = loop.readable(connection.near());
        settle();
        loop = openLoop();
        Promise<SocketChannel> second = loop.readable(connection.near());
        settle();
        connection.makeReadable();
        assertThat(resultOf(first)).isSameAs(resultOf(second));
    }

    @Test
    void closingALoopLeavesItsChannelsToTheNext() throws Exception {
        Connection connection = connect();
        Promise<SocketChannel> abandoned = loop.readable(connection.near());
        settle();
        within("the loop to close", loop::close);
        assertThat(abandoned.state()).isEqualTo(Promise.State.REJECTED);

        EventLoop next = openLoop();
        connection.makeReadable();
        assertThat(resultOf(next.readable(connection.near())).read(ByteBuffer.allocate(2)))
                .isOne();
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void shuttingTheHostDownLeavesChannelsOpen() throws Exception {
        Connection connection = connect();
        loop.readable(connection.near());
        settle();
        shutDown();
        waitUntil("the host to let go of the channel", () -> !connection.near().isRegistered());
        assertThat(connection.near().isOpen()).as("the channel is open").isTrue();
    }

    final Connection connect() throws IOException {
        ServerSocketChannel server = listen();
        SocketChannel near = closing(SocketChannel.open(server.getLocalAddress()));
        near.configureBlocking(false);
        return new Connection(near, closing(server.accept()));
    }

    private ServerSocketChannel listen() throws IOException {
        return closing(ServerSocketChannel.open()).bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    }

    /** The near end is for the loop. The far end blocks, and is for the test's thread. */
    record Connection(SocketChannel near, SocketChannel far) {
        void makeReadable() throws IOException {
            far.write(ByteBuffer.allocate(1));
        }
    }
}
