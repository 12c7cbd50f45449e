package dev.gyre.test.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.CheckedRunnable;
import dev.gyre.sync.Gate;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** A random program of scopes, timeouts, maps, gates and offLoop calls, which keeps the books on itself. */
final class RandomTree {
    private static final int DEPTH = 4;
    private static final int GATES = 3;

    private final Random random;
    private final Duration unit;
    private final List<Gate> gates = new ArrayList<>();
    private final List<Limit> gateLimits = new ArrayList<>();
    final CheckedRunnable program;

    // Tasks and their offLoop bodies, which in real time run at once.
    private final List<Resource> resources = new CopyOnWriteArrayList<>();
    private final List<String> violations = new CopyOnWriteArrayList<>();
    private final Set<Throwable> thrown = ConcurrentHashMap.newKeySet();
    private final List<Throwable> seen = new CopyOnWriteArrayList<>();
    private final AtomicInteger steps = new AtomicInteger();
    private volatile Runnable atStep = () -> {};
    private volatile int stepOfTrouble;

    /** Sleeps and time limits are a few {@code unit}s long. */
    RandomTree(long seed, Duration unit) {
        this.random = new Random(seed * 0x9E3779B97F4A7C15L);
        this.unit = unit;
        for (int i = 0; i < GATES; i++) {
            gates.add(Gate.of(1 + i % 2));
            gateLimits.add(new Limit("gate " + i, 1 + i % 2));
        }
        program = scope(DEPTH, 0);
    }

    void atARandomStep(Runnable trouble) {
        stepOfTrouble = 1 + random.nextInt(1 << (1 + random.nextInt(5)));
        atStep = trouble;
    }

    boolean metItsTrouble() {
        return steps.get() >= stepOfTrouble;
    }

    void see(Throwable failure) {
        seen.add(failure);
    }

    void assertThatTheBooksBalance() {
        assertThat(violations).isEmpty();
        assertThat(resources).allSatisfy(resource -> assertThat(resource.closes).hasValue(1));
        Set<Throwable> heardOf = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Throwable> toVisit = new ArrayDeque<>(seen);
        for (Throwable next = toVisit.poll(); next != null; next = toVisit.poll()) {
            if (heardOf.add(next)) {
                Stream.concat(Stream.ofNullable(next.getCause()), Stream.of(next.getSuppressed()))
                        .forEach(toVisit::add);
            }
        }
        assertThat(thrown).as("failures that were thrown").allMatch(heardOf::contains, "is heard of");
        assertThat(heardOf)
                .as("stuck tasks and misuse")
                .noneMatch(each -> each.getClass() == IllegalStateException.class);
        for (int i = 0; i < GATES; i++) {
            assertThat(gates.get(i)).hasToString("Gate[" + (1 + i % 2) + " of " + (1 + i % 2) + " free]");
        }
    }

    /** Gates are taken in the order of their numbers, from {@code firstGate}, so that the program has no deadlock. */
    private CheckedRunnable node(int depth, int firstGate) {
        CheckedRunnable node = depth == 0 ? leaf() : branch(depth - 1, firstGate);
        return () -> {
            if (steps.incrementAndGet() == stepOfTrouble) {
                atStep.run();
            }
            node.run();
        };
    }

    private CheckedRunnable branch(int depth, int firstGate) {
        return switch (random.nextInt(7)) {
            case 0 -> scope(depth, firstGate);
            case 1 -> timeout(depth, firstGate);
            case 2 -> repeatedMap(depth, firstGate);
            case 3 -> firstGate < GATES ? gate(depth, firstGate + random.nextInt(GATES - firstGate)) : leaf();
            case 4 -> withCleanUp(node(depth, firstGate), leaf());
            case 5 -> withResource(node(depth, firstGate));
            default -> inTurn(node(depth, firstGate), node(depth, firstGate));
        };
    }

    private CheckedRunnable leaf() {
        Duration time = time(6);
        boolean deaf = random.nextBoolean();
        boolean fails = random.nextInt(8) == 0;
        if (random.nextInt(3) == 0) {
            return () -> {
                Async.sleep(time);
                failIf(fails);
            };
        }
        return () -> {
            try (Resource opened = Async.offLoop(() -> {
                if (deaf) {
                    LockSupport.parkNanos(20_000);
                } else if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                failIf(fails);
                return new Resource(() -> {});
            })) {
                Async.sleep(Duration.ZERO);
            }
        };
    }

    private CheckedRunnable scope(int depth, int firstGate) {
        List<CheckedRunnable> members = Stream.generate(() -> node(depth, firstGate))
                .limit(1 + random.nextInt(3))
                .toList();
        CheckedRunnable onClose = leaf();
        Duration cancelAfter = random.nextInt(5) == 0 ? time(6) : null;
        return () -> Async.scope(scope -> {
            AtomicInteger running = new AtomicInteger();
            scope.own(new Resource(() -> {
                require(running.get() == 0, "a scope closed its resource before its tasks had ended");
                onClose.run();
            }));
            members.forEach(member -> scope.async(() -> {
                running.incrementAndGet();
                try {
                    member.run();
                } finally {
                    running.decrementAndGet();
                }
            }));
            if (cancelAfter != null) {
                Async.sleep(cancelAfter);
                scope.cancel();
            }
            return null;
        });
    }

    private CheckedRunnable timeout(int depth, int firstGate) {
        return within(time(12), node(depth, firstGate));
    }

    private CheckedRunnable within(Duration limit, CheckedRunnable body) {
        return () -> {
            try {
                Async.timeout(limit, body);
            } catch (TimeoutException late) {
                see(late);
            }
        };
    }

    /** The limit must hold across attempts, so a timeout may not leave the first one's tasks behind. */
    private CheckedRunnable repeatedMap(int depth, int firstGate) {
        CheckedRunnable item = node(depth, firstGate);
        int most = 1 + random.nextInt(2);
        Duration time = time(12);
        return () -> {
            Limit limit = new Limit("a map", most);
            CheckedRunnable attempt = within(
                    time,
                    () -> Async.forEach(List.of(1, 2, 3), most, each -> limit.run(item))
                            .await());
            inTurn(attempt, attempt).run();
        };
    }

    private CheckedRunnable gate(int depth, int number) {
        CheckedRunnable body = node(depth, number + 1);
        return () -> gates.get(number).run(() -> gateLimits.get(number).run(body));
    }

    /** A plain finally would replace the body's failure with the clean-up's. */
    private CheckedRunnable withCleanUp(CheckedRunnable body, CheckedRunnable cleanUp) {
        return () -> {
            try (Resource resource = new Resource(() -> Async.uncancellable(cleanUp))) {
                body.run();
            }
        };
    }

    private CheckedRunnable withResource(CheckedRunnable body) {
        return () -> {
            try (Resource resource = Async.offLoop(() -> new Resource(() -> {}))) {
                body.run();
            }
        };
    }

    private static CheckedRunnable inTurn(CheckedRunnable first, CheckedRunnable second) {
        return () -> {
            first.run();
            second.run();
        };
    }

    private Duration time(int mostUnits) {
        return unit.multipliedBy(random.nextInt(mostUnits + 1));
    }

    private void failIf(boolean fails) throws IOException {
        if (fails) {
            IOException failure = new IOException("planted");
            thrown.add(failure);
            throw failure;
        }
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            violations.add(otherwise);
        }
    }

    private final class Limit {
        private final String name;
        private final int most;
        private final AtomicInteger inside = new AtomicInteger();

        Limit(String name, int most) {
            this.name = name;
            this.most = most;
        }

        void run(CheckedRunnable body) throws Exception {
            require(inside.incrementAndGet() <= most, "the limit of " + name + " was overrun");
            try {
                body.run();
            } finally {
                inside.decrementAndGet();
            }
        }
    }

    /** Counts as closed only once what it does on closing has run to its end, or to a planted failure. */
    private final class Resource implements AutoCloseable {
        private final AtomicInteger closes = new AtomicInteger();
        private final CheckedRunnable onClose;

        Resource(CheckedRunnable onClose) {
            this.onClose = onClose;
            resources.add(this);
        }

        @Override
        public void close() throws Exception {
            try {
                onClose.run();
            } catch (IOException planted) {
                closes.incrementAndGet();
                throw planted;
            }
            closes.incrementAndGet();
        }
    }
}
