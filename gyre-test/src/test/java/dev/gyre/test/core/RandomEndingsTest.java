package dev.gyre.test.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.time.Duration;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Whenever a random program is cancelled, drained or closed, each resource is closed once, no limit is overrun and no
 * failure is lost. {@code -Ddev.gyre.test.trees=N} tries more programs.
 */
class RandomEndingsTest {
    private static final int TREES = Integer.getInteger("dev.gyre.test.trees", 150);

    private final Logger log = Logger.getLogger("dev.gyre");
    private final Level level = log.getLevel();

    enum Trouble {
        CANCEL,
        DRAIN,
        CLOSE;

        void cause(Promise<?> task) {
            EventLoop loop = EventLoop.current();
            switch (this) {
                case CANCEL -> task.cancel();
                case DRAIN -> loop.execute(() -> loop.drain(Duration.ZERO).ignore());
                case CLOSE -> loop.close();
            }
        }
    }

    @BeforeEach
    void silenceThePlantedFailures() {
        log.setLevel(Level.OFF);
    }

    @AfterEach
    void restoreTheLog() {
        log.setLevel(level);
    }

    @ParameterizedTest
    @EnumSource
    void inSimulatedTimeNothingIsLost(Trouble trouble) {
        int troubled = 0;
        for (long seed = 1; seed <= TREES; seed++) {
            RandomTree tree = new RandomTree(seed, Duration.ofMillis(10));
            try {
                Simulation.run(seed, () -> start(tree, trouble));
            } catch (Exception thrown) {
                tree.see(thrown);
            }
            check(tree, seed);
            troubled += tree.metItsTrouble() ? 1 : 0;
        }
        assertThat(troubled).isGreaterThan(TREES / 2);
    }

    /** The seed repeats the program, but not the timing of its threads. */
    @ParameterizedTest
    @EnumSource
    void onRealThreadsNothingIsLost(Trouble trouble) {
        for (long seed = 1; seed <= TREES / 3; seed++) {
            RandomTree tree = new RandomTree(seed, Duration.ofNanos(50_000));
            try {
                EventLoop.builder()
                        .onUnhandled(tree::see)
                        .closeTimeout(Duration.ofSeconds(30))
                        .run(() -> start(tree, trouble));
            } catch (Exception thrown) {
                tree.see(thrown);
            }
            check(tree, seed);
        }
    }

    private static void start(RandomTree tree, Trouble trouble) {
        Promise<Void> task = Async.async(tree.program);
        tree.atARandomStep(() -> trouble.cause(task));
        task.done(null, tree::see);
    }

    private static void check(RandomTree tree, long seed) {
        try {
            tree.assertThatTheBooksBalance();
        } catch (AssertionError broken) {
            throw new AssertionError("Seed " + seed + ": " + broken.getMessage(), broken);
        }
    }
}
