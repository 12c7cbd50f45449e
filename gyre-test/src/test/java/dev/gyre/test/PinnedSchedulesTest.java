package dev.gyre.test;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.Retry;
import dev.gyre.http.Http;
import dev.gyre.sync.AsyncQueue;
import dev.gyre.sync.Gate;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Users keep seeds in their tests, so a seed must give the schedule that it gave in the last release. Each step draws
 * its duration from the seed, so even one step more or less inside Gyre shows here.
 *
 * <p>Never edit a program or its digest. Add a new program instead.
 */
class PinnedSchedulesTest {
    private static final int SEEDS = 200;

    interface Body {
        void run(Log log) throws Exception;
    }

    record Program(String name, String digest, Body body) {
        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Program> programs() {
        return Stream.of(
                new Program("tasks", "ada871288e3142f6", PinnedSchedulesTest::tasks),
                new Program("chains", "4c1a079cd78fabc3", PinnedSchedulesTest::chains),
                new Program("timers", "d44a7ab6fe97e5ab", PinnedSchedulesTest::timers),
                new Program("blocking", "b7bbfaebeb3b32f5", PinnedSchedulesTest::blocking),
                new Program("scopes", "2894fc539372f043", PinnedSchedulesTest::scopes),
                new Program("timeouts", "9c61e6bcf78d4007", PinnedSchedulesTest::timeouts),
                new Program("map", "c56f36c25165b872", PinnedSchedulesTest::map),
                new Program("retry", "a7db042e629b661d", PinnedSchedulesTest::retry),
                new Program("gates", "a8ca747c88cf35c6", PinnedSchedulesTest::gates),
                new Program("queues", "37acc7bee2a37754", PinnedSchedulesTest::queues),
                new Program("combinators", "6da1e09010827b6f", PinnedSchedulesTest::combinators),
                new Program("cancellation", "7755caf38382a69e", PinnedSchedulesTest::cancellation),
                new Program("http", "f2ace325634fe1ed", PinnedSchedulesTest::http),
                new Program("leftovers", "a4d559e40006f554", PinnedSchedulesTest::leftovers),
                new Program("closing", "2a53e2ed6c73889f", PinnedSchedulesTest::closing));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("programs")
    void aSeedGivesTheScheduleThatItAlwaysGave(Program program) throws Exception {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        Set<List<String>> orders = new HashSet<>();
        for (long seed = 0; seed <= SEEDS; seed++) {
            Log log = run(program, seed);
            digest.update(log.text.toString().getBytes(UTF_8));
            orders.add(log.events);
            if (Boolean.getBoolean("printSchedules")) {
                System.out.print(log.text);
            }
        }

        assertThat(orders).as("orders of events in \"%s\"", program).hasSizeGreaterThan(3);
        assertThat(HexFormat.of().formatHex(digest.digest(), 0, 8))
                .as("the schedules of \"%s\"; compare the output of -DprintSchedules before and after", program)
                .isEqualTo(program.digest());
    }

    /** Seed 0 stands for the default order. */
    private static Log run(Program program, long seed) {
        Log log = new Log(program + " " + seed + " ");
        Callable<String> body = () -> {
            log.loop = EventLoop.current();
            program.body().run(log);
            log.note("the body ends");
            return "done";
        };
        log.outcome("the run", () -> seed == 0 ? Simulation.run(body) : Simulation.run(seed, body));
        return log;
    }

    private static void tasks(Log log) throws Exception {
        List<Promise<String>> tasks = new ArrayList<>();
        for (String name : List.of("a", "b", "c")) {
            tasks.add(Async.async(name, () -> {
                log.work(name + " first", 10);
                Promise<String> child = Async.async(() -> log.work(name + " child", 5));
                Promise.resolved(name).await();
                log.work(name + " second", 5);
                return child.await();
            }));
        }
        log.note("all started");
        for (Promise<String> task : tasks) {
            log.outcome("task", task::await);
        }
    }

    private static void chains(Log log) throws Exception {
        Deferred<String> deferred = Deferred.create();
        Promise<String> adopted = deferred.promise()
                .onProgress(step -> log.note("progress " + step))
                .then(value -> log.note("adopted " + value));
        Promise<String> chain = log.later("source", 10)
                .then(value -> log.note("then"))
                .thenCompose(value -> log.failLater("inner", 10))
                .then(value -> log.note("skipped"))
                .otherwiseCompose(reason -> log.later("fallback", 5))
                .always(() -> log.note("always"));
        CompletableFuture<String> future = log.later("future", 20).toCompletableFuture();
        Promise<String> back = Promise.from(future).then(value -> log.note("back"));
        Promise<String> foreign = Promise.resolved("x").thenCompose(value -> given -> given.resolve(value));
        foreign.done(value -> log.note("thenable"));
        log.work("main", 10);
        deferred.progress(1);
        deferred.adopt(log.later("adoptee", 10));
        log.outcome("all", () -> Promise.all(List.of(adopted, chain, back)).await());
    }

    private static void timers(Log log) throws Exception {
        EventLoop loop = EventLoop.current();
        Promise<?> ticks = loop.every(ofMillis(4), 4, () -> log.note("tick"));
        Promise<?> timer = loop.schedule(ofMillis(8), () -> log.note("timer"));
        loop.delay(ofMillis(8)).done(nothing -> log.note("delay"));
        loop.idle().done(nothing -> log.note("idle"));
        loop.submit(() -> log.note("submitted")).done();
        loop.execute(() -> log.note("executed"));
        log.work("main", 12);
        timer.cancel();
        Async.sleep(ofMillis(3));
        log.note("slept");
        log.outcome("ticks", ticks::await);
    }

    private static void blocking(Log log) throws Exception {
        List<Promise<String>> calls = new ArrayList<>();
        for (String name : List.of("a", "b", "c")) {
            calls.add(Async.blocking(() -> log.note(name + " runs")).then(value -> log.note(name + " returns")));
        }
        calls.add(Async.<String>blocking(() -> {
            throw new IOException(log.note("d fails"));
        }));
        log.work("main", 30);
        calls.get(1).cancel();
        calls.forEach(Promise::ignore);
        for (Promise<String> call : calls) {
            log.outcome("call", call::await);
        }
    }

    private static void scopes(Log log) {
        log.outcome(
                "outer",
                () -> Async.scope(outer -> {
                    outer.async(() -> log.work("sibling", 20));
                    outer.async(() -> log.outcome(
                            "inner",
                            () -> Async.scope(inner -> {
                                inner.async(() -> log.work("nephew", 10));
                                log.work("inner body", 10);
                                inner.cancel();
                                return "inner";
                            })));
                    outer.async(() -> log.failLater("failure", 20).await());
                    return log.work("outer body", 10);
                }));
    }

    private static void timeouts(Log log) {
        Promise<String> limited = log.later("promise", 20).timeout(ofMillis(10));
        limited.ignore();
        log.outcome(
                "outer",
                () -> Async.timeout(ofMillis(15), () -> {
                    log.outcome("inner", () -> Async.timeout(ofMillis(8), () -> log.work("first", 12)));
                    return log.work("second", 12);
                }));
        log.outcome("limited", limited::await);
    }

    private static void map(Log log) {
        List<Integer> items = List.of(1, 2, 3, 4, 5);
        log.outcome(
                "map",
                () -> Async.map(items, 2, item -> log.work("item " + item, 10)).await());
        log.outcome(
                "forEach",
                () -> Async.forEach(items, 3, item -> {
                            log.work("each " + item, 10);
                            if (item == 2) {
                                throw new IOException("two");
                            }
                        })
                        .await());
    }

    private static void retry(Log log) {
        Retry policy = Retry.attempts(4).backoff(ofMillis(5), ofMillis(20));
        log.outcome(
                "retry",
                () -> Async.retry(policy, () -> {
                    log.note("drew " + EventLoop.current().random().nextLong() % 2);
                    return Async.timeout(ofMillis(4), () -> log.work("attempt", 10));
                }));
    }

    private static void gates(Log log) throws Exception {
        Gate gate = Gate.of(2);
        List<Promise<String>> tasks = new ArrayList<>();
        for (String name : List.of("a", "b", "c", "d")) {
            tasks.add(Async.async(() -> {
                log.work(name + " arrives", 5);
                return gate.run(() -> log.work(name + " inside", 10));
            }));
        }
        log.work("main", 10);
        tasks.get(2).cancel();
        Promise.allSettled(tasks).await();
    }

    private static void queues(Log log) throws Exception {
        AsyncQueue<String> queue = AsyncQueue.bounded(1);
        Promise<?> readers = Async.forEach(queue, 2, item -> log.work("read " + item, 10));
        Async.forEach(List.of("a", "b"), 2, writer -> {
                    for (int i = 0; i < 3; i++) {
                        queue.put(log.work(writer + i, 4));
                        log.note(writer + " has put");
                    }
                })
                .await();
        log.note("offer " + queue.offer("last"));
        queue.close();
        readers.await();
    }

    private static void combinators(Log log) {
        log.outcome("race", () -> Promise.race(log.contenders()).await());
        log.outcome("any", () -> Promise.any(log.contenders()).await());
        log.outcome("all", () -> Promise.all(log.contenders()).await());
        log.outcome(
                "allSettled", () -> Promise.allSettled(log.contenders()).await().size());
        log.outcome(
                "combine",
                () -> Promise.combine(log.later("x", 5), log.later("y", 5), String::concat)
                        .await());
    }

    private static void cancellation(Log log) throws Exception {
        Deferred<String> never = Deferred.create();
        never.onCancel(() -> log.note("onCancel"));
        Promise<String> shared = log.later("shared", 20).shared();
        Promise<String> victim = Async.async(() -> {
            try {
                log.outcome("shared", shared::await);
                return never.promise().then(log::note).await();
            } finally {
                Async.uncancellable(() -> log.work("clean-up", 5));
            }
        });
        Promise<String> unstarted = Async.async(() -> log.note("too late"));
        unstarted.cancel();
        log.work("main", 20);
        victim.cancel();
        log.outcome("victim", victim::await);
        log.outcome("survivor", shared::await);
    }

    private static void http(Log log) throws Exception {
        FakeHttp server = FakeHttp.create()
                .on("GET", "http://a.test/plain", Reply.ok("plain"))
                .on("GET", "http://a.test/slow", Reply.ok("slow").latency(ofMillis(80)))
                .on("GET", "http://a.test/pieces", Reply.ok("pieces").inPieces(2, ofMillis(5)))
                .on("GET", "http://a.test/moved", Reply.of(302, "").header("Location", "/plain"))
                .on("GET", "http://a.test/reset", Reply.failure(new IOException("reset")))
                .on("GET", "http://a.test/stall", Reply.stall());
        try (Http http = Http.builder()
                .transport(server)
                .maxRequestsPerHost(3)
                .timeout(ofMillis(60))
                .build()) {
            List<String> paths = List.of("plain", "slow", "pieces", "moved", "reset", "stall");
            Async.map(
                            paths,
                            path -> log.outcome(
                                    path,
                                    () -> http.get("http://a.test/" + path)
                                            .await()
                                            .body()))
                    .await();
        }
        server.requests().forEach(request -> log.note("sent " + request.uri()));
        server.requests()
                .forEach(request -> log.text.append(request.time().toNanos()).append('\n'));
    }

    private static void leftovers(Log log) throws Exception {
        leaveWork(log);
        log.work("main", 20);
    }

    private static void closing(Log log) throws Exception {
        leaveWork(log);
        Async.async(() -> log.outcome("stuck", () -> Deferred.create().promise().await()))
                .ignore();
        log.work("main", 20);
        throw new IOException("the body fails");
    }

    private static void leaveWork(Log log) {
        EventLoop loop = EventLoop.current();
        Async.async(() -> log.work("task", 20)).ignore();
        log.later("latency", 40).ignore();
        loop.delay(ofMillis(15)).always(() -> log.note("timer ends")).ignore();
        loop.every(ofMillis(7), () -> log.note("tick"))
                .always(() -> log.note("ticks end"))
                .ignore();
        Async.blocking(() -> log.note("call runs"))
                .always(() -> log.note("call ends"))
                .ignore();
    }

    /** What one run saw. A simulation runs one thing at a time, blocking calls included. */
    static final class Log {
        final List<String> events = new ArrayList<>();
        final StringBuilder text = new StringBuilder();
        private final String prefix;
        EventLoop loop;

        Log(String prefix) {
            this.prefix = prefix;
        }

        String note(String event) {
            events.add(event);
            text.append(prefix + loop.nanoTime() + " " + event + "\n");
            return event;
        }

        /** Notes only the class of a failure, since its message is free to change. */
        String outcome(String name, Callable<?> body) {
            try {
                return note(name + " gives " + body.call());
            } catch (Exception e) {
                return note(name + " throws " + e.getClass().getSimpleName());
            }
        }

        String work(String name, int millis) throws Exception {
            note(name + " starts");
            try {
                Simulation.latency(ofMillis(millis)).await();
                return note(name);
            } finally {
                note(name + " ends");
            }
        }

        Promise<String> later(String name, int millis) {
            return Simulation.latency(ofMillis(millis))
                    .then(nothing -> note(name))
                    .always(() -> note(name + " ends"));
        }

        Promise<String> failLater(String name, int millis) {
            return later(name, millis).then(value -> {
                throw new IOException(value);
            });
        }

        List<Promise<String>> contenders() {
            return List.of(later("stage", 10), failLater("failure", 10), Async.async(() -> work("task", 10)));
        }
    }
}
