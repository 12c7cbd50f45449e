package dev.gyre.test.internal.timeline;

import static dev.gyre.test.internal.timeline.Event.NO_CAUSE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.test.internal.timeline.Event.Kind;
import java.io.IOException;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TimelinePageTest {
    @TempDir
    Path folder;

    @Test
    void eachMarkSaysWhoWhatWhenAndWhere() throws IOException {
        String page = pageOf(Sketch.cancelledRead());

        assertThat(marks(page, "wait")).contains("alice waits\nat 0, for 20 ms\nshop.Client.read(Client.java:41)");
        assertThat(marks(page, "fault"))
                .containsExactly("alice is cancelled\nat 20 ms\nshop.Client.read(Client.java:41)");
        assertThat(marks(page, "failure")).containsExactly("main fails\nat 20 ms\nshop.Client.test(Client.java:13)");
        assertThat(marks(page, "step"))
                .contains("alice runs\nat 0, started by main", "main runs\nat 20 ms, woken by alice");
        assertThat(all(page, "<g class=\"(arrow)\"")).hasSize(2);
    }

    @Test
    void aWaitThatNeverEndsSaysSo() throws IOException {
        Sketch run = new Sketch();
        run.waitAt(run.lane("main"), "take", 5);

        assertThat(marks(pageOf(run.failing("stalled")), "wait"))
                .containsExactly("main waits\nat 0, still waiting at the end\nshop.Client.take(Client.java:5)");
    }

    @Test
    void amongManyLanesThoseThatLedToTheFailureComeFirst() throws IOException {
        List<String> names = all(pageOf(Sketch.crowd(200)), "<div class=\"\\w*\" aria-label=\"[^\"]*\">([^<]*)<");

        assertThat(names)
                .startsWith("main", "worker 100", "worker 200", "main", "worker 1")
                .hasSize(3 + 201);
    }

    @Test
    void noTextOfARunAddsATagOrAnAttribute() throws IOException {
        String plain = pageOf(Sketch.saying("plain"));
        String page = pageOf(Sketch.saying("</script></title><b id=\"x\">' &lt; {} $1"));

        assertThat(all(page, "([<>\"])")).isEqualTo(all(plain, "([<>\"])"));
        assertThat(page).contains("<h1>&lt;/script&gt;&lt;/title&gt;&lt;b id=&quot;x&quot;&gt;' &amp;lt; {} $1</h1>");
    }

    @Test
    void charactersThatCannotBeShownAreReplaced() throws IOException {
        String text = "a\0b" + (char) 0xD800 + "c" + (char) 0x202E + "d 日本 🙂";

        assertThat(pageOf(Sketch.saying(text))).contains("<h1>a␀b\uFFFDc\uFFFDd 日本 🙂</h1>");
    }

    @Test
    void longTextIsCutBetweenCharacters() throws IOException {
        String page = pageOf(Sketch.saying("🙂".repeat(100_000)));

        assertThat(page).contains("🙂…</h1>").doesNotContain("\uFFFD").hasSizeLessThan(200_000);
    }

    @Test
    void aHugeRunGivesASmallPageThatStillHasItsFaultAndFailure() throws IOException {
        for (Recording huge : List.of(Sketch.rally(30_000), Sketch.crowd(15_000))) {
            String page = pageOf(huge);

            assertThat(page).hasSizeLessThan(1_000_000).contains(" events left out");
            assertThat(marks(page, "fault")).isNotEmpty();
            assertThat(marks(page, "failure")).isNotEmpty();
        }
    }

    @Test
    void aRunOfNothingButFaultsIsBoundedToo() throws IOException {
        Sketch run = new Sketch();
        for (int i = 0; i < 20_000; i++) {
            run.add(Kind.FAULT, run.lane("task " + i), "is cancelled", null, NO_CAUSE);
        }
        run.add(Kind.FAILURE, 0, "fails", null, NO_CAUSE);

        String page = pageOf(run.failing("too many"));

        assertThat(page).hasSizeLessThan(1_000_000).contains("and 19,980 more faults");
        assertThat(marks(page, "failure")).hasSize(2);
    }

    @Test
    void aWaitThatBeganAmongTheEventsLeftOutIsStillDrawn() throws IOException {
        Sketch run = new Sketch();
        int busy = run.lane("busy");
        int sleeper = run.lane("sleeper");
        for (int i = 0; i < 2_000; i++) {
            run.step(busy, NO_CAUSE);
            run.pass(Duration.ofMillis(1));
            if (i == 999) {
                run.waitAt(sleeper, "nap", 3);
            }
        }
        run.step(sleeper, NO_CAUSE);

        assertThat(marks(pageOf(run.failing("late")), "wait"))
                .containsExactly("sleeper waits\nat 1 s, for 1 s\nshop.Client.nap(Client.java:3)");
    }

    @Test
    void whatTheRecorderLeftOutIsSaid() throws IOException {
        Recording whole = Sketch.cancelledRead();

        assertThat(pageOf(new Recording("", "", whole.lanes(), whole.events(), 12_000)))
                .contains("12,000 more events");
        assertThat(pageOf(new Recording("", "", List.of(), List.of(), 0))).contains("nothing to draw");
    }

    @Test
    void anyRunIsDrawnWithNoShapeInsideOut() throws IOException {
        for (int seed = 0; seed < 40; seed++) {
            assertThat(pageOf(Sketch.random(new Random(seed))))
                    .as("seed %d", seed)
                    .contains("class=\"mark ")
                    .doesNotContain("width=\"-");
        }
    }

    @Test
    void thePageIsTheSameOnTheModulePath() throws Exception {
        List<Path> modules = new ArrayList<>();
        for (Class<?> type : List.of(TimelinePage.class, dev.gyre.Async.class, dev.gyre.http.Http.class)) {
            modules.add(Path.of(
                    type.getProtectionDomain().getCodeSource().getLocation().toURI()));
        }
        Configuration resolved = ModuleLayer.boot()
                .configuration()
                .resolve(ModuleFinder.of(modules.toArray(Path[]::new)), ModuleFinder.of(), Set.of("dev.gyre.test"));
        ModuleLayer.Controller layer = ModuleLayer.defineModulesWithOneLoader(
                resolved, List.of(ModuleLayer.boot()), ClassLoader.getPlatformClassLoader());
        Module module = layer.layer().findModule("dev.gyre.test").orElseThrow();
        layer.addExports(module, getClass().getPackageName(), getClass().getModule());
        Class<?> recording = Class.forName(module, Recording.class.getName());
        Method write = Class.forName(module, TimelinePage.class.getName()).getMethod("write", recording, Path.class);
        Path file = folder.resolve("modular.html");

        write.invoke(null, recording.getConstructors()[0].newInstance("oops", "", List.of(), List.of(), 0), file);

        assertThat(Files.readString(file)).isEqualTo(pageOf(new Recording("oops", "", List.of(), List.of(), 0)));
    }

    private String pageOf(Recording recording) throws IOException {
        Path file = folder.resolve("timeline.html");
        TimelinePage.write(recording, file);
        return Files.readString(file);
    }

    private static List<String> marks(String page, String kind) {
        return all(page, "<g class=\"mark " + kind + "\"[^>]* aria-label=\"([^\"]*)\"");
    }

    private static List<String> all(String page, String pattern) {
        return Pattern.compile(pattern)
                .matcher(page)
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
