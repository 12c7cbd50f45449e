package dev.gyre.test.faults;

import static dev.gyre.test.Simulation.choose;
import static dev.gyre.test.Simulation.mayCancel;
import static dev.gyre.test.Simulation.replay;
import static dev.gyre.test.faults.Searches.fails;
import static dev.gyre.test.faults.Searches.pause;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.stream.AsyncStream;
import dev.gyre.sync.AsyncQueue;
import dev.gyre.sync.Gate;
import dev.gyre.test.FakeHttp;
import dev.gyre.test.Reply;
import dev.gyre.test.internal.schedule.Decision;
import dev.gyre.test.internal.schedule.Kind;
import dev.gyre.test.internal.schedule.Mishap;
import dev.gyre.test.internal.schedule.Script;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Users keep schedules in their tests, so each must mean for ever what it means today.
 *
 * <p>Never edit a program, a schedule or its result. Add a new one instead.
 */
@SuppressWarnings("CheckReturnValue")
class PinnedScriptsTest {
    interface Program {
        void run(Log log) throws Exception;
    }

    static final class Log {
        final List<String> lines = new ArrayList<>();

        void note(Object what) {
            lines.add(what + "@" + EventLoop.current().nanoTime() / 1000);
        }
    }

    record Pin(String schedule, Program program, String result) {
        @Override
        public String toString() {
            return schedule;
        }
    }

    static Stream<Pin> pins() {
        return Stream.of(
                new Pin(
                        "v1::13f0",
                        PinnedScriptsTest::calls,
                        "0@0 false@0 false@0 false@10000 child@30000 false@40000"),
                new Pin(
                        "v1:p1=3,f2,c1.1b1:b384",
                        PinnedScriptsTest::calls,
                        "3@0 false@0 true@0 true@0 child@20000 false@30000"),
                new Pin("v1:c1.1w1,c2.1r1:8073", PinnedScriptsTest::calls, "0@0 false@0 false@0 true@5000 true@15000"),
                new Pin(
                        "v1:c2.2w2:c65e",
                        PinnedScriptsTest::calls,
                        "0@0 false@0 false@0 false@10000 child@30000 true@35000"),
                new Pin(
                        "v1:c2.2r2:321b",
                        PinnedScriptsTest::calls,
                        "0@0 false@0 false@0 false@10000 child@30000 true@40000"),
                new Pin(
                        "v1:t1=9000000,e1=4000000,t2=1000000:5031",
                        PinnedScriptsTest::timings,
                        "latency@1000 effect@4000 returned@9000 175@9000"),
                new Pin(
                        "v1:t1=9000000,j1:fbca",
                        PinnedScriptsTest::timings,
                        "effect@0 latency@10000 returned@10000 175@10000"),
                new Pin(
                        "v1:s2=5000,l2=700000,r=-7:1108",
                        PinnedScriptsTest::timings,
                        "effect@0 returned@5 latency@10700 128@10700"),
                new Pin("v1:z=12:2e49", PinnedScriptsTest::timings, "effect@5 returned@5 latency@782 135@783"),
                new Pin("v1:b:71f6", PinnedScriptsTest::spinning, "spun@360"),
                new Pin("v1:h1=1,h2=2:31ba", PinnedScriptsTest::requests, "ConnectException@0 IOException@8000 1@8000"),
                new Pin(
                        "v1:h1=3,h2=4:3584",
                        PinnedScriptsTest::requests,
                        "HttpTimeoutException@30000000 HttpTimeoutException@60000000 1@60000000"),
                new Pin("v1:h1=5,c2.1w1:f247", PinnedScriptsTest::requests, "IOException@8000 true@12000 2@12000"),
                new Pin("v1:c1.0b1:df4e", PinnedScriptsTest::tools, "true@0"),
                new Pin("v1:c1.1w1:536d", PinnedScriptsTest::tools, "true@5000"),
                new Pin("v1:c1.2b1:0b20", PinnedScriptsTest::tools, "in gate@10000 item@10000 true@10000"),
                new Pin(
                        "v1:c1.2r2:48cb",
                        PinnedScriptsTest::tools,
                        "in gate@10000 item@10000 off loop@10000 true@10000"),
                new Pin(
                        "v1:c1.4w1:9186",
                        PinnedScriptsTest::tools,
                        "in gate@10000 item@10000 off loop@10000 1@20000 true@25000"),
                new Pin(
                        "v1:t1=2000000,t2=3000000,t3=4000000,e1=1000000:f033",
                        PinnedScriptsTest::legs,
                        "served@2000 reply@5000 off loop@6000 returned@9000"),
                new Pin("v1:z=12,p1=2,f2,c2.2w1:378a", PinnedScriptsTest::calls, "2@0 false@0 true@0 false@1 true@2"));
    }

    private static void calls(Log log) throws Exception {
        log.note(choose(5));
        log.note(fails());
        log.note(fails());
        log.note(mayCancel(Searches::pause));
        log.note(mayCancel(() -> {
            pause();
            Async.async(() -> {
                        pause();
                        log.note("child");
                        pause();
                    })
                    .await();
        }));
    }

    private static void timings(Log log) throws Exception {
        Promise<?> slow = Async.async(() -> {
            pause();
            log.note("latency");
        });
        Async.blocking(() -> log.note("effect")).await();
        log.note("returned");
        slow.await();
        log.note(EventLoop.current().random().nextLong() & 0xFF);
    }

    private static void spinning(Log log) throws Exception {
        for (int turn = 0; turn < 100; turn++) {
            EventLoop.current().idle().await();
        }
        log.note("spun");
    }

    private static void requests(Log log) throws Exception {
        FakeHttp server = FakeHttp.create().on("GET", "*", Reply.ok("tea").latency(ofMillis(8)));
        Http http = Http.using(server.unreliable());
        for (int request = 0; request < 2; request++) {
            try {
                log.note(mayCancel(() -> http.get("https://shop.test/").await()));
            } catch (IOException failed) {
                log.note(failed.getClass().getSimpleName());
            }
        }
        log.note(server.requests().size());
    }

    private static void legs(Log log) throws Exception {
        FakeHttp server = FakeHttp.create().on("GET", "*", request -> {
            log.note("served");
            return Reply.ok("tea");
        });
        Http.using(server).get("https://shop.test/").await();
        log.note("reply");
        Async.offLoop(() -> log.note("off loop"));
        log.note("returned");
    }

    /** The waits inside Gyre's own tools count too. */
    private static void tools(Log log) throws Exception {
        Gate gate = Gate.of(1);
        AsyncQueue<String> queue = AsyncQueue.bounded(1);
        Async.async(() -> gate.run(() -> {
            pause();
            queue.put("item");
        }));
        EventLoop.current().idle().await();
        log.note(mayCancel(() -> {
            gate.run(() -> log.note("in gate"));
            log.note(queue.take());
            Async.offLoop(() -> log.note("off loop"));
            AsyncStream.from(List.of(1, 2)).forEach(item -> {
                pause();
                log.note(item);
            });
        }));
    }

    @ParameterizedTest
    @MethodSource("pins")
    void aScheduleMeansWhatItAlwaysMeant(Pin pin) throws Exception {
        Log log = new Log();
        replay(pin.schedule(), () -> pin.program().run(log));
        assertThat(String.join(" ", log.lines)).isEqualTo(pin.result());
        assertThat(Script.format(Script.parse(pin.schedule()))).isEqualTo(pin.schedule());
    }

    @Test
    void everyKindOfEntryAndEveryMishapIsPinned() {
        List<Decision> pinned =
                pins().flatMap(pin -> Script.parse(pin.schedule()).stream()).toList();
        assertThat(pinned).extracting(Decision::kind).contains(Kind.values());
        assertThat(pinned.stream()
                        .filter(each -> each.kind() == Kind.REQUEST)
                        .map(Decision::value)
                        .distinct())
                .hasSize(Mishap.values().length - 1);
    }

    @Test
    void noChangeOfOneCharacterAndNoCutGoesUnnoticed() {
        String whole = "v1:p1=3,f2,c1.1b1:b384";
        for (int i = 0; i < whole.length(); i++) {
            String before = whole.substring(0, i);
            String after = whole.substring(i + 1);
            for (String damaged : List.of(before, before + after, before + (char) (whole.charAt(i) + 1) + after)) {
                assertThatThrownBy(() -> replay(damaged, () -> {})).isInstanceOf(IllegalArgumentException.class);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "7|is not a schedule",
                "v1:f1|does not end with a colon and a checksum",
                "v1:f2:d1eb|its checksum does not match",
                "v2:anything at all|has format version 2, and this Gyre reads up to version 1",
                "v1:x1:ee34|\"x1\" is not an entry",
                "v1:c1:25ae|\"c1\" is not an entry",
                "v1:f1=2:7006|\"f1=2\" is not an entry",
                "v1:f1,:1a4f|\"\" is not an entry",
                "v1:h1=6:c32c|out of range",
                "v1:t1=-1:388e|out of range",
                "v1:t1=9999999999999999999:032d|out of range",
                "v1:f1,f1:a3e5|decides f1 twice",
                "v1:z=1,t1=0:15af|timings beside a seed"
            })
    void aBadStringIsExplainedAndNothingRuns(String schedule, String problem) {
        assertThatThrownBy(() -> replay(schedule, () -> {
                    throw new AssertionError("ran");
                }))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(problem);
    }

    @ParameterizedTest
    @ValueSource(strings = {"v1:f3:b0c7", "v1:c1.2b1:0b20", "v1:p1=5:ede6", "v1:t1=10000001:e66b", "v1:h1=1:568f"})
    void aProgramThatNoLongerFitsDoesNotPass(String schedule) {
        assertThatThrownBy(() -> replay(schedule, () -> calls(new Log())))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("no longer fits", schedule.split(":", -1)[1], "Search again");
    }

    @Test
    void ifItFailsAllTheSameThatFailureComesFirst() {
        assertThatThrownBy(() -> replay("v1:f1:d1eb", () -> {
                    throw new IOException("new");
                }))
                .hasMessage("new")
                .hasStackTraceContaining("no longer fits");
    }
}
