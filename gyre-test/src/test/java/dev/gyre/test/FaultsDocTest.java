package dev.gyre.test;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.gyre.Async;
import dev.gyre.Retry;
import dev.gyre.sync.Gate;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The examples of docs/faults.md. */
class FaultsDocTest {
    static class Client {
        final Gate inUse = Gate.of(1);
        Connection connection = new Connection();

        String cartOf(String user) throws Exception {
            return inUse.run(() -> {
                connection.send(user);
                return connection.read();
            });
        }
    }

    static final class MendedClient extends Client {
        @Override
        String cartOf(String user) throws Exception {
            return inUse.run(() -> {
                try {
                    connection.send(user);
                    return connection.read();
                } catch (Exception cutShort) {
                    connection = new Connection();
                    throw cutShort;
                }
            });
        }
    }

    static final class Connection {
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

    static final class Bank {
        final Set<String> orders = new HashSet<>();
        int charges;

        void charge(String order) throws Exception {
            Simulation.mayFail(() -> new IOException("connection refused"));
            charges += orders.add(order) ? 1 : 0;
            Simulation.latency(ofMillis(30)).await();
            Simulation.mayFail(() -> new IOException("connection reset"));
        }
    }

    static void twoUsers(Client client) throws Exception {
        Simulation.mayCancel(() -> client.cartOf("alice"));
        assertEquals("bob's cart", client.cartOf("bob"));
    }

    @Test
    void exploreFindsItAndSaysWhatThePageShows() throws Exception {
        TestingDocTest.assertThatThePageShows("faults.md", assertThrows(ScheduleFailure.class, () -> {
            Simulation.explore(200, () -> twoUsers(new Client()));
        }));
    }

    @Test
    void itsScheduleReplaysIt() {
        assertThatThrownBy(() -> Simulation.replay("v1:c1.2b1:0b20", () -> twoUsers(new Client())))
                .hasMessageContaining("alice's cart");
    }

    @AsyncTest(replay = "v1:c1.2b1:0b20")
    void bobNeverGetsAlicesCart() throws Exception {
        twoUsers(new MendedClient());
    }

    @AsyncTest(schedules = 20)
    void aCardIsChargedAtMostOnce() throws Exception {
        Bank bank = new Bank();
        Simulation.always("at most one charge", () -> bank.charges <= 1);
        try {
            Async.retry(Retry.attempts(3), () -> bank.charge("order 1"));
            assertEquals(1, bank.charges);
        } catch (IOException gaveUp) {
            // Three failures in a row can happen, and the rule must hold then too.
        }
    }
}
