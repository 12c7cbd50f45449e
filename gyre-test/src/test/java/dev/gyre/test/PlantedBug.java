package dev.gyre.test;

import static dev.gyre.Async.async;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;

/** Ten programs, each with one order bug that the default order hides, and each with the change that mends it. */
enum PlantedBug {
    /** A read that began before a write puts the old value back in the cache. */
    STALE_CACHE_REFILL("the cache is stale") {
        @Override
        void run(boolean mended) throws Exception {
            Map<String, Integer> database = new ConcurrentHashMap<>(Map.of("tea", 3));
            Map<String, Integer> cache = new HashMap<>();
            int[] writes = {0};
            Promise<Void> refill = Async.blocking(() -> database.get("tea")).thenAccept(price -> {
                if (!mended || writes[0] == 0) {
                    cache.put("tea", price);
                }
            });
            Async.blocking(() -> database.put("tea", 4)).await();
            writes[0]++;
            cache.remove("tea");
            refill.await();
            check(cache.getOrDefault("tea", 4) == 4);
        }
    },

    /** The balance is checked before an await, and spent after it. */
    CHECK_THEN_ACT("the account is overdrawn") {
        @Override
        void run(boolean mended) throws Exception {
            int[] balance = {100};
            Async.map(List.of(10, 200), arrival -> {
                        work(arrival);
                        if (balance[0] >= 80) {
                            work(20);
                            if (!mended || balance[0] >= 80) {
                                balance[0] -= 80;
                            }
                        }
                        return arrival;
                    })
                    .await();
            check(balance[0] >= 0);
        }
    },

    /** A payment that comes just before the deadline is still being saved when the order expires. */
    TIMEOUT_RACES_REPLY("the order both shipped and expired") {
        @Override
        void run(boolean mended) throws Exception {
            List<String> outcomes = new ArrayList<>();
            boolean[] decided = {false};
            Promise<Void> expiry = EventLoop.current().schedule(ofSeconds(1), () -> {
                if (!decided[0]) {
                    decided[0] = true;
                    outcomes.add("expired");
                }
            });
            work(1200);
            if (!decided[0]) {
                decided[0] = mended;
                work(50);
                decided[0] = true;
                outcomes.add("shipped");
            }
            expiry.await();
            check(outcomes.size() == 1);
        }
    },

    /** A lazy connection is remembered only once it is open. */
    DOUBLE_START("two connections were opened") {
        @Override
        void run(boolean mended) throws Exception {
            class Client {
                int opened;
                Promise<Void> connection;

                Promise<Void> connect() {
                    if (connection != null) {
                        return connection;
                    }
                    opened++;
                    Promise<Void> opening = Simulation.latency(ofMillis(30)).shared();
                    if (mended) {
                        connection = opening;
                    }
                    return opening.thenAccept(open -> connection = opening);
                }
            }
            Client client = new Client();
            Promise<Void> healthCheck = Simulation.latency(ofMillis(500)).thenCompose(due -> client.connect());
            work(5);
            client.connect().await();
            healthCheck.await();
            check(client.opened == 1);
        }
    },

    /** A worker finds no job, flushes its log, and only then starts to listen. */
    @SuppressWarnings("CheckReturnValue")
    LOST_WAKE_UP("has stalled") {
        @Override
        void run(boolean mended) throws Exception {
            Queue<String> jobs = new ArrayDeque<>();
            List<Deferred<Void>> sleepers = new ArrayList<>();
            Simulation.latency(ofMillis(300)).thenAccept(due -> {
                jobs.add("job");
                sleepers.forEach(sleeper -> sleeper.resolve(null));
            });
            work(10);
            if (jobs.isEmpty()) {
                work(10);
                if (!mended || jobs.isEmpty()) {
                    Deferred<Void> wakeUp = Deferred.create();
                    sleepers.add(wakeUp);
                    wakeUp.promise().await();
                }
            }
            jobs.remove();
        }
    },

    /** Two transfers take the same two locks in opposite orders. */
    LOCK_ORDER("has stalled") {
        @Override
        void run(boolean mended) throws Exception {
            class Lock {
                Promise<Void> free = Promise.resolved(null);

                Deferred<Void> take() throws Exception {
                    Promise<Void> ahead = free;
                    Deferred<Void> release = Deferred.create();
                    free = release.promise();
                    ahead.await();
                    return release;
                }

                void transferTo(Lock other, int arrival) throws Exception {
                    work(arrival);
                    Deferred<Void> first = take();
                    work(10);
                    other.take().resolve(null);
                    first.resolve(null);
                }
            }
            Lock a = new Lock();
            Lock b = new Lock();
            Promise<Void> back = async("back", () -> (mended ? a : b).transferTo(mended ? b : a, 100));
            a.transferTo(b, 10);
            back.await();
        }
    },

    /** A search box shows whichever reply came last. */
    OVERTAKEN_REPLY("an old search is on screen") {
        @Override
        void run(boolean mended) throws Exception {
            Http http = Http.using(FakeHttp.create()
                    .on("GET", "*=t", Reply.ok("toast").latency(ofMillis(300)))
                    .on("GET", "*=tea", Reply.ok("tea").latency(ofMillis(300))));
            String[] screen = {""};
            Promise<Void> first = http.get("http://shop.test/?q=t").thenAccept(hits -> screen[0] = hits.body());
            Async.sleep(ofMillis(200));
            if (mended) {
                first.cancel();
            }
            Promise<Void> second = http.get("http://shop.test/?q=tea").thenAccept(hits -> screen[0] = hits.body());
            Promise.allSettled(first, second).await();
            check(screen[0].equals("tea"));
        }
    },

    /** A ring of eight buffers is taken to be so large that no upload is ever lapped. */
    LAPPED_RING("a buffer was overwritten during its upload") {
        @Override
        void run(boolean mended) throws Exception {
            int[] ring = new int[8];
            Promise<Integer> upload = Simulation.latency(ofMillis(10)).then(sent -> ring[0]);
            for (int frame = 1; frame <= ring.length; frame++) {
                work(10);
                if (mended && frame % ring.length == 0) {
                    upload.await();
                }
                ring[frame % ring.length] = frame;
            }
            check(upload.await() == 0);
        }
    },

    /** A shutdown of six steps is taken to outlast a flush of two. */
    USE_AFTER_CLOSE("the log was written after it closed") {
        @Override
        void run(boolean mended) throws Exception {
            boolean[] open = {true};
            Promise<Void> flush = async("flush", () -> {
                work(10);
                work(10);
                check(open[0]);
            });
            for (int step = 0; step < 6; step++) {
                work(10);
            }
            if (mended) {
                flush.await();
            }
            open[0] = false;
            flush.await();
        }
    },

    /** A race between two mailboxes drops the loser's message if both are delivered in one turn. */
    RACE_DROPS_A_MESSAGE("a message was lost") {
        @Override
        void run(boolean mended) throws Exception {
            List<String> kept = new ArrayList<>();
            Deferred<String> urgent = Deferred.create();
            Deferred<String> normal = mended ? urgent : Deferred.create();
            Promise<List<Boolean>> senders = Promise.all(
                    Simulation.latency(ofMillis(40)).then(due -> urgent.resolve("urgent") || kept.add("urgent")),
                    Simulation.latency(ofMillis(70)).then(due -> normal.resolve("normal") || kept.add("normal")));
            kept.add(Promise.race(urgent.promise(), normal.promise()).await());
            senders.await();
            check(kept.size() == 2);
        }
    };

    /** Part of the message of the failure that the bug causes. */
    final String symptom;

    PlantedBug(String symptom) {
        this.symptom = symptom;
    }

    abstract void run(boolean mended) throws Exception;

    void check(boolean holds) {
        if (!holds) {
            throw new AssertionError(symptom);
        }
    }

    private static void work(int mostMillis) throws Exception {
        Simulation.latency(ofMillis(mostMillis)).await();
    }
}
