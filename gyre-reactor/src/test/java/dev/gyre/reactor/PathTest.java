package dev.gyre.reactor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.reactor.app.Greeting;
import dev.gyre.reactor.app.OnNetty;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;

/** What is found on the path is found once, so each of these has a JVM of its own. */
class PathTest {
    private static final String LEAST =
            "gyre-core|gyre-netty|gyre-reactor/target/classes|reactor-core|reactive-streams";
    private static final String PROGRAMS = "gyre-reactor/target/test-classes";

    @Test
    void contextReachesAChildTaskWithoutMicrometerOrNetty() throws Exception {
        assertThat(run(Greeting.class, "-cp", path(LEAST, PROGRAMS))).isEqualTo("ann null");
    }

    @Test
    void soItDoesOnTheModulePath() throws Exception {
        assertThat(run(Greeting.class, "-p", path(LEAST), "--add-modules", "dev.gyre.reactor", "-cp", path(PROGRAMS)))
                .isEqualTo("ann dev.gyre.reactor");
    }

    @Test
    void theVeryFirstSubscriberCanCaptureTheMdc() throws Exception {
        String path = path(LEAST, PROGRAMS, "gyre-micrometer|context-propagation|slf4j-api|logback-");

        assertThat(run(FirstSubscriber.class, "-cp", path)).isEqualTo("ann");
    }

    @Test
    void onTheModulePathATaskRunsOnNettysThreadOrTheLogSaysWhatToRequire() throws Exception {
        String modules = path(LEAST, "netty-(common|buffer|resolver|transport)/");
        String roots = "dev.gyre.reactor,io.netty.transport";

        assertThat(run(OnNetty.class, "-p", modules, "--add-modules", roots + ",dev.gyre.netty", "-cp", path(PROGRAMS)))
                .doesNotContain("gyre-netty is missing")
                .endsWith("true");
        assertThat(run(OnNetty.class, "-p", modules, "--add-modules", roots, "-cp", path(PROGRAMS)))
                .containsOnlyOnce("requires dev.gyre.netty")
                .endsWith("false");
    }

    static final class FirstSubscriber {
        public static void main(String[] args) {
            MDC.put("user", "ann");
            System.out.println(
                    ReactorPromises.mono(() -> MDC.get("user")).contextCapture().block());
        }
    }

    /** Gives the entries of this JVM's class path that have one of the patterns in them. */
    private static String path(String... patterns) {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.replace('\\', '/').matches(".*/(" + String.join("|", patterns) + ").*"))
                .collect(joining(File.pathSeparator));
    }

    private static String run(Class<?> program, String... options) throws Exception {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-XX:TieredStopAtLevel=1"));
        command.addAll(List.of(options));
        command.add(program.getName());
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().remove("JAVA_TOOL_OPTIONS");
        Process jvm = builder.start();
        try {
            String output = new String(jvm.getInputStream().readAllBytes(), UTF_8).strip();
            assertThat(jvm.waitFor()).as(output).isZero();
            return output;
        } finally {
            jvm.destroyForcibly();
        }
    }
}
