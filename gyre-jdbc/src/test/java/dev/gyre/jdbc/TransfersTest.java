package dev.gyre.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Promise;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import org.junit.jupiter.api.Test;

class TransfersTest extends DatabaseFixture {
    private static final long SEED = 20261224;
    private static final int TRANSFERS = 10_000;
    private static final int ACCOUNTS = 50;

    /** The cancel is asked for just before step {@code cancelAt}, if there is one, and races with what follows. */
    private record Transfer(int low, int high, int amount, int cancelAt) {}

    private final AtomicLongArray expected = new AtomicLongArray(ACCOUNTS);
    private final AtomicInteger committed = new AtomicInteger();
    private final AtomicInteger undone = new AtomicInteger();

    @Test
    void afterRandomlyCancelledTransfersTheBooksHoldExactlyThoseThatReturned() throws Exception {
        execute(observer, "create table accounts (id int primary key, balance bigint)");
        for (int id = 0; id < ACCOUNTS; id++) {
            execute(observer, "insert into accounts values (" + id + ", 0)");
        }
        Random random = new Random(SEED);
        List<Transfer> transfers = new ArrayList<>();
        while (transfers.size() < TRANSFERS) {
            int low = random.nextInt(ACCOUNTS - 1);
            transfers.add(
                    new Transfer(low, random.nextInt(low + 1, ACCOUNTS), random.nextInt(1, 100), random.nextInt(8)));
        }

        loop.async(() -> Async.forEach(transfers, 2 * POOL_SIZE, this::attempt).await())
                .await();

        for (int id = 0; id < ACCOUNTS; id++) {
            assertThat(number(observer, "select balance from accounts where id = " + id))
                    .isEqualTo(expected.get(id));
        }
        assertThat(number(observer, "select sum(balance) from accounts")).isZero();
        assertThat(committed).as("transfers that committed").hasPositiveValue();
        assertThat(undone).as("transfers cancelled after their first update").hasPositiveValue();
    }

    private void attempt(Transfer transfer) throws Exception {
        CompletableFuture<Promise<?>> self = new CompletableFuture<>();
        AtomicInteger step = new AtomicInteger();
        Runnable nextStep = () -> {
            if (step.getAndIncrement() == transfer.cancelAt()) {
                self.join().cancel();
            }
        };
        Promise<?> task = Async.async(() -> {
            Async.offLoop(() -> transfer(transfer, nextStep));
            expected.addAndGet(transfer.low(), -transfer.amount());
            expected.addAndGet(transfer.high(), transfer.amount());
            committed.incrementAndGet();
        });
        self.complete(task);
        try {
            task.await();
        } catch (CancellationException e) {
            if (e.getCause() instanceof SQLException answer
                    && String.valueOf(answer.getSQLState()).startsWith("08")) {
                throw new AssertionError("The connection broke at step " + step + " of " + transfer, e);
            }
            // The await trace is suppressed too, but is no exception.
            assertThat(e.getSuppressed()).noneMatch(Exception.class::isInstance);
            assertThat(step.get()).as("only its own cancel stops a transfer").isGreaterThan(transfer.cancelAt());
            if (step.get() == 3 || step.get() == 4) {
                undone.incrementAndGet();
            }
        }
    }

    private static void transfer(Transfer transfer, Runnable nextStep) throws SQLException {
        nextStep.run();
        try (Connection connection = database.getConnection();
                PreparedStatement add =
                        connection.prepareStatement("update accounts set balance = balance + ? where id = ?")) {
            connection.setAutoCommit(false);
            nextStep.run();
            add.setInt(1, -transfer.amount());
            add.setInt(2, transfer.low());
            add.executeUpdate();
            nextStep.run();
            add.setInt(1, transfer.amount());
            add.setInt(2, transfer.high());
            add.executeUpdate();
            nextStep.run();
            connection.commit();
            nextStep.run();
        }
    }
}
