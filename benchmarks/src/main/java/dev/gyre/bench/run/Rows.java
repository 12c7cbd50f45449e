package dev.gyre.bench.run;

import static dev.gyre.bench.run.Contender.gyre;
import static dev.gyre.bench.run.Contender.peer;
import static dev.gyre.bench.run.Target.Bar.score;
import static dev.gyre.bench.run.Target.Bar.times;

import dev.gyre.bench.AllBench;
import dev.gyre.bench.AwaitBench;
import dev.gyre.bench.ChainBench;
import dev.gyre.bench.CrossThreadBench;
import dev.gyre.bench.GrowthBench;
import dev.gyre.bench.HttpBench;
import dev.gyre.bench.OffLoopBench;
import dev.gyre.bench.PipelineBench;
import dev.gyre.bench.QueueBench;
import dev.gyre.bench.RunBench;
import dev.gyre.bench.ShortChainBench;
import dev.gyre.bench.SimulationBench;
import dev.gyre.bench.SleepingMapBench;
import dev.gyre.bench.StageHeapBench;
import dev.gyre.bench.TaskBench;
import dev.gyre.bench.TaskHeapBench;
import dev.gyre.bench.TimerBench;
import dev.gyre.bench.WaitingMapBench;
import dev.gyre.bench.harness.Jvm;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Every row, with its contenders and targets. */
final class Rows {
    /** For work with no task switch in it, where the mode makes no difference. */
    private static final Contender GYRE = gyre("Gyre", Jvm.PLAIN, "gyre");

    private static final Contender CARRIED = gyre("Gyre, carried", Jvm.CARRIED, "gyre");
    private static final Contender NO_FLAG = gyre("Gyre, no flag", Jvm.PLAIN, "gyre");
    private static final Contender JAVA_17 = gyre("Gyre, Java 17", Jvm.JAVA_17, "gyre");

    private static final Contender KOTLIN = peer("Kotlin", "kotlin");
    private static final Contender FLOW = peer("Kotlin's Flow", "kotlin");
    private static final Contender VERTX = peer("Vert.x", "vertx");
    private static final Contender FUTURE = peer("CompletableFuture", "completableFuture");
    private static final Contender THREADS = peer("virtual threads", "virtualThreads");
    private static final Contender REACTOR = peer("Reactor", "reactor");
    private static final Contender ACTIVEJ = peer("ActiveJ", "activeJ");
    private static final Contender NETTY = peer("Netty", "netty");
    private static final Contender EXECUTOR = peer("virtual-thread executor", "executor");

    private static final Contender BARE =
            new Contender("the JDK's part alone", true, Jvm.CARRIED, "bareThreads", Map.of());

    private static final Target LEVEL_WITH_KOTLIN = new Target(CARRIED, times(1, KOTLIN), times(1.2, KOTLIN));
    private static final Target LEVEL_WITH_THREADS = new Target(NO_FLAG, times(1, THREADS), times(2, THREADS));

    private static final Map<String, String> VARIED = Map.of("varied", "true");

    private Rows() {}

    static List<Row> all() {
        return List.of(
                await(),
                variedAwait(),
                singleAwait(),
                tasks(),
                variedTasks(),
                shortChain(),
                chain("chain-same", "A stage in a chain of 1,000, one lambda", Map.of()),
                chain("chain-varied", "A stage in a chain of 1,000, eight lambdas", VARIED),
                allOf(),
                timers(),
                crossThread(),
                queue(),
                pipeline(),
                waitingMap(),
                sleepingMap(),
                run(),
                runWithAwait(),
                offLoop("off-loop-task", "An empty offLoop, in a task", false),
                offLoop("off-loop-caller", "An empty offLoop, in the caller of Async.run", true),
                http("jdk", "the JDK's client", "gyreJdk", "jdk"),
                http("okhttp", "OkHttp", "gyreOkHttp", "okHttp"),
                http("vertx", "Vert.x", "gyreVertx", "vertx"),
                simulation(),
                taskHeap(),
                stageHeap(),
                million(),
                growth());
    }

    private static Row await() {
        return timed(
                "await-100",
                "An await, 100 tasks",
                AwaitBench.class,
                Map.of(),
                List.of(
                        CARRIED,
                        NO_FLAG,
                        JAVA_17,
                        gyre("Gyre on Netty, carried", Jvm.CARRIED, "gyreOnNetty"),
                        gyre("Gyre on Netty, no flag", Jvm.PLAIN, "gyreOnNetty"),
                        gyre("Gyre on Vert.x, carried", Jvm.CARRIED, "gyreOnVertx"),
                        gyre("Gyre on Vert.x, no flag", Jvm.PLAIN, "gyreOnVertx"),
                        KOTLIN,
                        VERTX,
                        THREADS,
                        BARE),
                LEVEL_WITH_KOTLIN,
                LEVEL_WITH_THREADS);
    }

    private static Row variedAwait() {
        return timed(
                "await-varied",
                "An await, 100 tasks, four handlers",
                AwaitBench.class,
                VARIED,
                List.of(CARRIED, KOTLIN),
                LEVEL_WITH_KOTLIN);
    }

    private static Row singleAwait() {
        return timed(
                "await-1",
                "An await, one task",
                AwaitBench.class,
                Map.of("tasks", "1"),
                List.of(CARRIED, NO_FLAG, KOTLIN, VERTX, THREADS),
                LEVEL_WITH_KOTLIN,
                LEVEL_WITH_THREADS);
    }

    private static Row tasks() {
        Contender nested = peer("that executor, from a virtual thread", "executorFromVirtualThread");
        return timed(
                "tasks-same",
                "Start and await a task, of 1,000",
                TaskBench.class,
                Map.of(),
                List.of(CARRIED, NO_FLAG, JAVA_17, KOTLIN, EXECUTOR, nested, VERTX, BARE),
                LEVEL_WITH_KOTLIN);
    }

    private static Row variedTasks() {
        return timed(
                "tasks-varied",
                "Start and await a task, of 1,000, four bodies",
                TaskBench.class,
                VARIED,
                List.of(CARRIED, KOTLIN, EXECUTOR),
                LEVEL_WITH_KOTLIN);
    }

    private static Row shortChain() {
        return timed(
                "chain-3",
                "A chain of three stages, awaited",
                ShortChainBench.class,
                Map.of(),
                List.of(
                        GYRE,
                        gyre("Gyre in a task, no flag", Jvm.PLAIN, "gyreInTask"),
                        gyre("Gyre in a task, carried", Jvm.CARRIED, "gyreInTask"),
                        FUTURE),
                new Target(GYRE, times(2, FUTURE), times(3, FUTURE)));
    }

    private static Row chain(String id, String title, Map<String, String> parameters) {
        return timed(
                id,
                title,
                ChainBench.class,
                parameters,
                List.of(GYRE, FUTURE, ACTIVEJ, VERTX, REACTOR),
                new Target(GYRE, times(3, FUTURE), times(1, ACTIVEJ)));
    }

    private static Row allOf() {
        return timed(
                "all",
                "An input of all, of 1,000",
                AllBench.class,
                Map.of(),
                List.of(GYRE, FUTURE, KOTLIN, ACTIVEJ, VERTX, REACTOR),
                new Target(GYRE, times(1.5, FUTURE), times(3, FUTURE)));
    }

    private static Row timers() {
        Contender schedule = gyre("Gyre, schedule", Jvm.PLAIN, "gyre");
        Contender jdk = peer("ScheduledThreadPoolExecutor", "scheduledExecutor");
        return timed(
                "timers",
                "Set and cancel a timer, 100,000 pending",
                TimerBench.class,
                Map.of(),
                List.of(schedule, gyre("Gyre, delay", Jvm.PLAIN, "gyreDelay"), jdk, NETTY, VERTX, ACTIVEJ, KOTLIN),
                new Target(schedule, times(1.5, jdk), times(1, NETTY)));
    }

    private static Row crossThread() {
        return timed(
                "cross-thread",
                "A deferred resolved from another thread",
                CrossThreadBench.class,
                Map.of(),
                List.of(GYRE, NETTY, FUTURE, KOTLIN, VERTX, ACTIVEJ, REACTOR),
                new Target(GYRE, times(1, NETTY), times(1.5, NETTY)));
    }

    private static Row queue() {
        Contender jdk = peer("ArrayBlockingQueue", "arrayBlockingQueue");
        return timed(
                "queue",
                "An item through a queue of 64",
                QueueBench.class,
                Map.of(),
                List.of(CARRIED, NO_FLAG, jdk, KOTLIN),
                new Target(CARRIED, times(1, jdk), times(1, KOTLIN)));
    }

    private static Row pipeline() {
        Contender generated = gyre("Gyre, from a generator", Jvm.PLAIN, "gyreGenerated");
        Contender builder = peer("Kotlin's flow builder", "kotlinGenerated");
        return timed(
                "stream-pipeline",
                "An item through a stream's map and filter",
                PipelineBench.class,
                Map.of(),
                List.of(GYRE, generated, FLOW, builder, REACTOR),
                new Target(GYRE, times(1, FLOW), null),
                new Target(generated, times(1, builder), null));
    }

    private static Row waitingMap() {
        return timed(
                "stream-waiting",
                "An item through a stream's map that waits, 16 at a time",
                WaitingMapBench.class,
                Map.of(),
                List.of(CARRIED, NO_FLAG, REACTOR, FLOW, peer("Gatherers.mapConcurrent", "mapConcurrent")),
                new Target(CARRIED, times(1, REACTOR), null));
    }

    private static Row sleepingMap() {
        return timed(
                "stream-sleeping",
                "An item through a stream's map that sleeps 1 ms, 256 at a time",
                SleepingMapBench.class,
                Map.of(),
                List.of(CARRIED, NO_FLAG, REACTOR),
                new Target(CARRIED, times(1, REACTOR), null));
    }

    private static Row run() {
        Contender thread = peer("a virtual thread", "virtualThread");
        return timed(
                "run-empty",
                "Async.run of an empty body",
                RunBench.class,
                Map.of(),
                List.of(GYRE, thread, KOTLIN),
                new Target(GYRE, times(0.6, KOTLIN), times(1, KOTLIN)));
    }

    private static Row runWithAwait() {
        Contender gyre = gyre(GYRE.name(), Jvm.PLAIN, "gyreAwaiting");
        Contender kotlin = peer(KOTLIN.name(), "kotlinAwaiting");
        return timed(
                "run-await",
                "Async.run of a body that awaits once",
                RunBench.class,
                Map.of(),
                List.of(gyre, kotlin),
                new Target(gyre, times(0.6, kotlin), times(1, kotlin)));
    }

    private static Row offLoop(String id, String title, boolean inCaller) {
        List<Contender> contenders = new ArrayList<>();
        List<Target> targets = new ArrayList<>();
        for (Contender mode : List.of(CARRIED, NO_FLAG, JAVA_17)) {
            Contender offLoop = gyre(mode.name().replace("Gyre", "offLoop"), mode.jvm(), "offLoop");
            Contender blocking = gyre(mode.name().replace("Gyre", "blocking"), mode.jvm(), "blocking");
            contenders.addAll(List.of(offLoop, blocking));
            targets.add(new Target(offLoop, times(1, blocking), null));
        }
        Map<String, String> parameters = Map.of("inCaller", String.valueOf(inCaller));
        return new Row(id, title, OffLoopBench.class, parameters, Unit.NANOSECONDS, Plan.USUAL, contenders, targets);
    }

    private static Row http(String id, String client, String gyreMethod, String bareMethod) {
        Contender gyre = gyre(CARRIED.name(), Jvm.CARRIED, gyreMethod);
        Contender bare = peer("the bare client", bareMethod);
        return new Row(
                "http-" + id,
                "GETs over " + client + ", 64 at a time",
                HttpBench.class,
                Map.of(),
                Unit.PER_SECOND,
                Plan.HTTP,
                List.of(gyre, bare),
                List.of(new Target(gyre, times(0.9, bare), times(1, bare))));
    }

    private static Row simulation() {
        return new Row(
                "simulation",
                "Simulated schedules of a ten-task test",
                SimulationBench.class,
                Map.of(),
                Unit.PER_SECOND,
                Plan.USUAL,
                List.of(CARRIED, NO_FLAG, JAVA_17),
                List.of(new Target(CARRIED, score(5_000), null)));
    }

    private static Row taskHeap() {
        return new Row(
                "heap-task",
                "Heap for a waiting task",
                TaskHeapBench.class,
                Map.of(),
                Unit.BYTES,
                Plan.FOOTPRINT,
                List.of(CARRIED, NO_FLAG, THREADS, KOTLIN),
                List.of(
                        new Target(CARRIED, times(1.4, THREADS), times(1.1, THREADS)),
                        new Target(NO_FLAG, times(1.4, THREADS), times(1.1, THREADS))));
    }

    private static Row stageHeap() {
        return new Row(
                "heap-stage",
                "Heap for a pending stage",
                StageHeapBench.class,
                Map.of(),
                Unit.BYTES,
                Plan.FOOTPRINT,
                List.of(GYRE, FUTURE, ACTIVEJ, VERTX),
                List.of(new Target(GYRE, times(1, FUTURE), times(0.75, FUTURE))));
    }

    /** A score at all means that they fitted and finished. */
    private static Row million() {
        Target.Bar share = score(Math.floor(1.5 * (1 << 30) / 1_000_000));
        return new Row(
                "million",
                "A million waiting tasks in 1.5 GiB, all finishing: heap for each",
                TaskHeapBench.class,
                Map.of("tasks", "1000000"),
                Unit.BYTES,
                Plan.MILLION,
                List.of(CARRIED, NO_FLAG),
                List.of(new Target(CARRIED, share, null), new Target(NO_FLAG, share, null)));
    }

    /** A cost that grew with the square of the size would score 0.1; a half leaves room for the caches. */
    private static Row growth() {
        List<Contender> contenders = new ArrayList<>();
        List<Target> targets = new ArrayList<>();
        for (String work : List.of("tasks", "timers", "stages", "listeners", "all")) {
            String items = work.equals("all") ? "inputs of all" : work;
            Contender usual = gyre("10,000 " + items, Jvm.CARRIED, work).with("size", 10_000);
            Contender tenfold = gyre("100,000 " + items, Jvm.CARRIED, work).with("size", 100_000);
            contenders.addAll(List.of(usual, tenfold));
            targets.add(new Target(tenfold, times(0.5, usual), null));
        }
        return new Row(
                "growth",
                "An item in a job ten times the size, carried",
                GrowthBench.class,
                Map.of(),
                Unit.NANOSECONDS,
                Plan.USUAL,
                contenders,
                targets);
    }

    private static Row timed(
            String id,
            String title,
            Class<?> benchmark,
            Map<String, String> parameters,
            List<Contender> contenders,
            Target... targets) {
        return new Row(id, title, benchmark, parameters, Unit.NANOSECONDS, Plan.USUAL, contenders, List.of(targets));
    }
}
