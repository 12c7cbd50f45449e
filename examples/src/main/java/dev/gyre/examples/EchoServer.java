package dev.gyre.examples;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;

/** A TCP echo server on loopback, with a task for each connection. Its argument is the port; by default, a free one. */
public final class EchoServer {
    private EchoServer() {}

    public static void main(String[] args) throws Exception {
        Async.runMain(() -> {
            try (ServerSocketChannel listener = listen(args.length > 0 ? Integer.parseInt(args[0]) : 0)) {
                System.out.println("echoing on port " + listener.socket().getLocalPort());
                serve(listener);
            }
        });
    }

    static ServerSocketChannel listen(int port) throws IOException {
        ServerSocketChannel listener = ServerSocketChannel.open();
        listener.configureBlocking(false);
        return listener.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 4096);
    }

    /** Serves until its task is cancelled. The scope then cancels the connections' tasks too. */
    static void serve(ServerSocketChannel listener) throws Exception {
        Async.scope(scope -> {
            while (true) {
                SocketChannel client = listener.accept();
                if (client == null) {
                    EventLoop.current().readable(listener).await();
                } else {
                    // Unlike a finally in the task, this also runs if the task is cancelled before it starts.
                    scope.async(() -> echo(client)).always(client::close).ignore();
                }
            }
        });
    }

    private static void echo(SocketChannel client) throws Exception {
        try {
            client.configureBlocking(false);
            ByteBuffer buffer = ByteBuffer.allocate(4096);
            while (read(client, buffer.clear()) >= 0) {
                write(client, buffer.flip());
            }
        } catch (IOException e) {
            // Left to fail the task, one client's reset would end the scope, and so the server.
            System.err.println("lost a client: " + e);
        }
    }

    /** Awaits first, so that a peer who never pauses cannot keep the loop to itself. It may read nothing. */
    static int read(SocketChannel channel, ByteBuffer buffer) throws Exception {
        return EventLoop.current().readable(channel).await().read(buffer);
    }

    static void write(SocketChannel channel, ByteBuffer buffer) throws Exception {
        channel.write(buffer);
        while (buffer.hasRemaining()) {
            EventLoop.current().writable(channel).await().write(buffer);
        }
    }
}
