package dev.gyre.support;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;

/** Both ends of a loopback connection: the near one for the loop, and the far one in blocking mode. */
public record Connection(SocketChannel near, SocketChannel far) implements AutoCloseable {
    public static Connection open() throws IOException {
        try (ServerSocketChannel server = listen()) {
            SocketChannel near = SocketChannel.open(server.getLocalAddress());
            near.configureBlocking(false);
            return new Connection(near, server.accept());
        }
    }

    public static ServerSocketChannel listen() throws IOException {
        return ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    }

    public void sendAByte() throws IOException {
        far.write(ByteBuffer.allocate(1));
    }

    @Override
    public void close() throws IOException {
        near.close();
        far.close();
    }
}
