package dev.gyre.bench.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The open-loop load: requests are due at a fixed rate, whatever the server does. A latency counts from when its
 * request was due, so a stall shows in every request that it delays, and not only in those already sent.
 */
final class FixedRate {
    private static final int PATIENCE_SECONDS = 30;
    private static final Pattern HEAD =
            Pattern.compile("(?is)HTTP/1\\.1 (\\d+).*?\r\ncontent-length: *(\\d+)(?=\r\n).*?\r\n\r\n");

    private final ByteBuffer request;
    private final String reply;
    private final BlockingQueue<Connection> idle;

    // The sender writes it, and the receiver reads it.
    private volatile @Nullable IOException sendFailure;

    private static final class Connection {
        final SocketChannel channel;
        // The receiver only.
        final ByteBuffer received = ByteBuffer.allocate(16_384);
        // The sender writes it before the request, and the receiver reads it after the reply.
        volatile long due;

        Connection(SocketChannel channel) {
            this.channel = channel;
        }
    }

    private FixedRate(URI url, String reply, int connections) {
        this.request =
                ByteBuffer.wrap(("GET " + url.getPath() + " HTTP/1.1\r\nHost: " + url.getAuthority() + "\r\n\r\n")
                        .getBytes(ISO_8859_1));
        this.reply = reply;
        this.idle = new ArrayBlockingQueue<>(connections);
    }

    /** Gives each request's latency in nanoseconds, in the order of the replies. Fails if one is not {@code reply}. */
    static long[] run(URI url, String reply, int connections, int rate, int requests)
            throws IOException, InterruptedException {
        FixedRate load = new FixedRate(url, reply, connections);
        List<SocketChannel> channels = new ArrayList<>();
        try (Selector selector = Selector.open()) {
            for (int i = 0; i < connections; i++) {
                SocketChannel channel = SocketChannel.open(new InetSocketAddress(url.getHost(), url.getPort()));
                channels.add(channel);
                channel.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
                Connection connection = new Connection(channel);
                channel.register(selector, SelectionKey.OP_READ, connection);
                load.idle.add(connection);
            }
            // One request on each connection goes first and is not counted, since it waits to be accepted.
            load.exchange(selector, Integer.MAX_VALUE, connections);
            return load.exchange(selector, rate, requests);
        } finally {
            for (SocketChannel channel : channels) {
                channel.close();
            }
        }
    }

    /** Gives the least latency that 99% of these do not exceed. */
    static long p99(long[] latencies) {
        long[] sorted = Arrays.stream(latencies).sorted().toArray();
        return sorted[(int) ((sorted.length * 99L + 99) / 100) - 1];
    }

    private long[] exchange(Selector selector, int rate, int requests) throws IOException, InterruptedException {
        // A thread of its own, since a selector can only wait for whole milliseconds.
        Thread sender = new Thread(() -> send(selector, rate, requests), "fixed-rate");
        sender.start();
        try {
            return receive(selector, requests);
        } finally {
            sender.interrupt();
            sender.join();
        }
    }

    private void send(Selector selector, int rate, int requests) {
        long start = System.nanoTime();
        try {
            for (int i = 0; i < requests; i++) {
                long due = start + i * 1_000_000_000L / rate;
                while (due - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted()) {
                    LockSupport.parkNanos(due - System.nanoTime());
                }
                Connection connection = idle.take();
                connection.due = due;
                for (request.rewind(); request.hasRemaining(); ) {
                    connection.channel.write(request);
                }
            }
        } catch (IOException failure) {
            sendFailure = failure;
            selector.wakeup();
        } catch (InterruptedException receiverHasEnded) {
            // and says why
        }
    }

    private long[] receive(Selector selector, int requests) throws IOException {
        long[] latencies = new long[requests];
        for (int count = 0; count < requests; ) {
            if (selector.select(TimeUnit.SECONDS.toMillis(PATIENCE_SECONDS)) == 0) {
                IOException failure = sendFailure;
                throw failure != null ? failure : new IOException("No reply came in " + PATIENCE_SECONDS + " s.");
            }
            for (SelectionKey key : selector.selectedKeys()) {
                Connection connection = (Connection) key.attachment();
                if (readReply(connection)) {
                    latencies[count++] = System.nanoTime() - connection.due;
                    idle.add(connection);
                }
            }
            selector.selectedKeys().clear();
        }
        return latencies;
    }

    /** Tells whether the reply is now whole. */
    private boolean readReply(Connection connection) throws IOException {
        ByteBuffer received = connection.received;
        boolean open = connection.channel.read(received) >= 0;
        String text = new String(received.array(), received.arrayOffset(), received.position(), ISO_8859_1);
        Matcher head = HEAD.matcher(text);
        boolean sized = head.lookingAt();
        boolean whole = sized ? text.length() - head.end() >= Long.parseLong(head.group(2)) : text.contains("\r\n\r\n");
        if (!whole && open && received.hasRemaining()) {
            return false;
        }
        if (!sized
                || !head.group(1).equals("200")
                || !text.substring(head.end()).equals(reply)) {
            throw new IOException("A request was not answered with \"" + reply + "\" and its length. "
                    + (text.isEmpty() ? "Its connection was closed." : "It got:\n" + text));
        }
        received.clear();
        return true;
    }
}
