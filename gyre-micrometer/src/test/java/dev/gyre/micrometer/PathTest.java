package dev.gyre.micrometer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.micrometer.app.Measured;
import dev.gyre.spi.ContextCarrier;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.integration.Slf4jThreadLocalAccessor;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.MDC;

/** What is found on the path is found once, so each of these has a JVM of its own. */
class PathTest {
    private static final String GYRE = "gyre-core|gyre-micrometer/target/classes";
    private static final String LEAST = GYRE + "|context-propagation";
    private static final String PROGRAMS = "gyre-micrometer/target/test-classes";
    private static final String LOGBACK = "slf4j-api|logback-";

    @TempDir
    Path folder;

    static final class OwnThreadLocal {
        private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

        public static void main(String[] args) throws Exception {
            ContextRegistry.getInstance().registerThreadLocalAccessor("tenant", TENANT);
            TENANT.set("acme");
            System.out.println(Async.async(() -> TENANT.get()).await());
        }
    }

    static final class OwnMdcAccessor {
        public static void main(String[] args) throws Exception {
            ContextRegistry.getInstance().registerThreadLocalAccessor(new Slf4jThreadLocalAccessor("user"));
            MDC.put("user", "ann");
            MDC.put("secret", "1234");
            System.out.println(Async.async(() -> MDC.getCopyOfContextMap()).await());
        }
    }

    static final class Plain {
        public static void main(String[] args) throws Exception {
            System.out.println(Async.async(() -> "ran").await());
        }
    }

    public static final class Broken implements ContextCarrier {
        public Broken() {
            throw new IllegalStateException("no licence");
        }

        @Override
        public Runnable capture(Runnable work) {
            return work;
        }
    }

    @Test
    void contextPropagationIsAllThatItNeeds() throws Exception {
        assertThat(run(OwnThreadLocal.class, "-cp", path(LEAST, PROGRAMS))).isEqualTo("acme");
    }

    @Test
    void springWithoutServletsIsLeftAlone() throws Exception {
        assertThat(run(OwnThreadLocal.class, "-cp", path(LEAST, PROGRAMS, "spring-web", "spring-core")))
                .isEqualTo("acme");
    }

    @Test
    void theUsersOwnAccessorIsKept() throws Exception {
        assertThat(run(OwnMdcAccessor.class, "-cp", path(LEAST, PROGRAMS, LOGBACK)))
                .isEqualTo("{user=ann}");
    }

    @Test
    void onTheModulePathContextFollowsAndALoopOlderThanItsMetersIsCounted() throws Exception {
        String modules = path(LEAST, LOGBACK, "micrometer-(core|commons|observation)");

        assertThat(run(
                        Measured.class,
                        "-p",
                        modules,
                        "--add-modules",
                        "dev.gyre.micrometer,org.slf4j",
                        "-cp",
                        path(PROGRAMS)))
                .isEqualTo("dev.gyre.micrometer ann 1.0 true");
    }

    @Test
    void aBrokenProviderIsNamedInTheLogAndTheOthersWork() throws Exception {
        Path services = Files.createDirectories(folder.resolve("META-INF/services"));
        Files.write(
                services.resolve(ContextCarrier.class.getName()), List.of(Broken.class.getName(), "no.such.Carrier"));

        assertThat(run(OwnThreadLocal.class, "-cp", folder + File.pathSeparator + path(LEAST, PROGRAMS)))
                .contains(
                        "A ContextCarrier could not be loaded", Broken.class.getName(), "no licence", "no.such.Carrier")
                .endsWith("acme");
    }

    @Test
    void withoutContextPropagationTheLogSaysSoAndTasksRun() throws Exception {
        assertThat(run(Plain.class, "-cp", path(GYRE, PROGRAMS)))
                .contains("MicrometerCarrier", "io/micrometer/context")
                .endsWith("ran");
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
