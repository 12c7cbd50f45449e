package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.Async;
import dev.gyre.test.Simulation;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;

/**
 * A caller is cancelled between sending a command and reading its reply. The connection goes back to the pool, and the
 * next caller reads that reply. The twin pools a connection only after a whole exchange.
 */
final class UnreadReply {
    private final boolean mended;
    private final Deque<Connection> idle = new ArrayDeque<>();

    UnreadReply(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Async.async("alice", () -> Simulation.mayCancel(() -> cartOf("alice"))).await();
        Async.async("bob", () -> assertEquals("bob's cart", cartOf("bob"))).await();
    }

    private String cartOf(String user) throws Exception {
        Connection connection = idle.isEmpty() ? new Connection() : idle.pop();
        boolean answered = false;
        try {
            connection.send(user);
            String reply = connection.read();
            answered = true;
            return reply;
        } finally {
            if (answered || !mended) {
                idle.push(connection);
            }
        }
    }

    private static final class Connection {
        private final Queue<String> replies = new ArrayDeque<>();

        void send(String user) throws Exception {
            Simulation.latency(ofMillis(1)).await();
            replies.add(user + "'s cart");
        }

        String read() throws Exception {
            Simulation.latency(ofMillis(20)).await();
            return replies.remove();
        }
    }
}
