package dev.gyre.test.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Random nests of Gyre's constructs over work that fails at about the same time, as when a back end goes down. */
class NestedFailuresTest {
    private static final int PROGRAMS = 400;

    private final List<Throwable> failures = new ArrayList<>();

    enum Kind {
        FAILS_LATER,
        FAILS_AT_ONCE,
        SUCCEEDS,
        SCOPE,
        MAP,
        LIMITED_MAP,
        TASK,
        STAGES,
        TIMEOUT_BLOCK,
        TIMEOUT_STAGE,
        ALL,
        RACE
    }

    private record Nest(Kind kind, Duration time, List<Nest> parts) {
        private static final int LEAVES = 3;

        static Nest random(Random random, List<Kind> kinds, int depth) {
            int choice = random.nextInt(depth == 0 ? LEAVES : kinds.size());
            return new Nest(
                    kinds.get(choice),
                    Duration.ofMillis(1 + random.nextInt(2)),
                    Stream.generate(() -> random(random, kinds, depth - 1))
                            .limit(choice < LEAVES ? 0 : 1 + random.nextInt(3))
                            .toList());
        }
    }

    @Test
    void aCallerThatCatchesWhatIsThrownGetsNoReport() {
        for (int seed = 0; seed < PROGRAMS; seed++) {
            run(Nest.random(new Random(seed), List.of(Kind.values()), 3), seed);
        }
        assertThat(failures).hasSizeGreaterThan(PROGRAMS / 2);
    }

    @Test
    void withoutCombinatorsWhatIsThrownCarriesEveryFailure() {
        List<Kind> kinds = Stream.of(Kind.values())
                .filter(kind -> kind != Kind.ALL && kind != Kind.RACE)
                .toList();
        for (int seed = 0; seed < PROGRAMS; seed++) {
            failures.clear();
            Nest nest = Nest.random(new Random(seed), kinds, 3);
            Set<Throwable> carried = Collections.newSetFromMap(new IdentityHashMap<>());
            gather(run(nest, seed), carried);
            assertThat(failures).as("failures of %s", nest).allMatch(carried::contains);
        }
    }

    /** Takes the default order, where more things tie, for every other program. */
    private Throwable run(Nest nest, int seed) {
        Throwable[] caught = {null};
        Runnable body = () -> caught[0] = catchThrowable(() -> await(nest));
        assertThatCode(() -> {
                    if (seed % 2 == 0) {
                        Simulation.run(body::run);
                    } else {
                        Simulation.run(seed, body::run);
                    }
                })
                .as("%s with seed %d", nest, seed)
                .doesNotThrowAnyException();
        return caught[0];
    }

    private Object await(Nest nest) throws Exception {
        return switch (nest.kind()) {
            case SCOPE ->
                Async.scope(scope -> {
                    nest.parts().stream().skip(1).forEach(part -> scope.async(() -> await(part)));
                    return await(nest.parts().get(0));
                });
            case TIMEOUT_BLOCK ->
                Async.timeout(nest.time(), () -> await(nest.parts().get(0)));
            case TASK -> Async.async(() -> await(nest.parts().get(0))).await();
            default -> start(nest).await();
        };
    }

    private Promise<?> start(Nest nest) {
        return switch (nest.kind()) {
            case FAILS_LATER ->
                Simulation.latency(nest.time()).then(none -> {
                    throw newFailure();
                });
            case FAILS_AT_ONCE -> Promise.rejected(newFailure());
            case SUCCEEDS -> Simulation.latency(nest.time());
            case MAP -> Async.map(nest.parts(), this::await);
            case LIMITED_MAP -> Async.map(nest.parts(), 2, this::await);
            case STAGES -> start(nest.parts().get(0)).then(value -> value).always(() -> {});
            case TIMEOUT_STAGE -> start(nest.parts().get(0)).timeout(nest.time());
            case ALL -> Promise.all(startParts(nest));
            case RACE -> Promise.race(startParts(nest));
            case SCOPE, TASK, TIMEOUT_BLOCK -> Async.async(() -> await(nest));
        };
    }

    private List<Promise<?>> startParts(Nest nest) {
        return nest.parts().stream().<Promise<?>>map(this::start).toList();
    }

    private Throwable newFailure() {
        failures.add(new IOException("failure " + failures.size()));
        return failures.get(failures.size() - 1);
    }

    private static void gather(Throwable thrown, Set<Throwable> into) {
        if (thrown != null && into.add(thrown)) {
            gather(thrown.getCause(), into);
            Stream.of(thrown.getSuppressed()).forEach(suppressed -> gather(suppressed, into));
        }
    }
}
