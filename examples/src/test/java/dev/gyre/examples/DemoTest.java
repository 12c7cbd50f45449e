package dev.gyre.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs the ./demo script itself, on the JDK of this test and from another directory. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "./demo is a shell script")
@Timeout(value = 5, unit = TimeUnit.MINUTES) // Whichever test comes first compiles Gyre.
class DemoTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    private static final Path BUILD = ROOT.resolve("target/demo");

    @TempDir
    Path elsewhere;

    private record Run(int status, String out, String err) {
        List<String> lines() {
            return out.lines().toList();
        }
    }

    /** With this jar in place the script does not start Maven, which would lack the settings of the running build. */
    @BeforeAll
    static void provideTheAnnotations() throws Exception {
        Path jar = Path.of(NullMarked.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        Files.copy(jar, Files.createDirectories(BUILD).resolve("jspecify.jar"), StandardCopyOption.REPLACE_EXISTING);
    }

    @Test
    void withNoArgumentsItFetchesTheLocalDocumentsAndNamesTheFastestMode() throws Exception {
        Run run = demo("-Ddemo.timeout=80");

        int java = Runtime.version().feature();
        String mode =
                java >= 24 ? "carried" : "handed over (%s threads)".formatted(java >= 21 ? "virtual" : "platform");
        assertLinesMatch(
                List.of(
                        "Fetched 400 documents, 16 at a time",
                        "Took [0-9,]+ ms; their latencies sum to [0-9,]+ ms",
                        "Switching mode: " + mode),
                run.lines(),
                run.err());
        assertThat(run.err()).isEmpty();
        assertThat(run.status()).isZero();
    }

    @Test
    void eachUrlGetsALineInInputOrderAndAFailureMakesTheStatusOne() throws Exception {
        try (JsonServer server = new JsonServer();
                DemoUrls urls = new DemoUrls(server)) {
            Run run = demo("-Ddemo.timeout=80", urls.urls().toArray(String[]::new));

            assertLinesMatch(urls.expectedLines(), run.lines(), run.err());
            assertThat(run.err()).isEmpty();
            assertThat(run.status()).isEqualTo(1);
        }
    }

    @Test
    void urlsComeFromAFileInTheCallersFolderAndNoPasswordIsPrinted() throws Exception {
        try (JsonServer server = new JsonServer()) {
            String url = server.url("/users/2");
            Files.writeString(
                    elsewhere.resolve("my list.txt"),
                    "# users\r\n" + url.replace("//", "//me:secret@") + "\r\n",
                    StandardCharsets.UTF_16);

            Run run = demo("-Ddemo.timeout=80", "my list.txt", server.url("/users/1?a|b"));

            assertLinesMatch(
                    List.of(
                            DemoUrls.line("200 +35 B", url.replace("//", "//me:...@"), ""),
                            DemoUrls.line("200 +33 B", server.url("/users/1?a|b"), "")),
                    run.lines(),
                    run.err());
            assertThat(run.status()).isZero();
        }
    }

    @Test
    void aServerThatNeverAnswersTimesOut() throws Exception {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String url = "http://127.0.0.1:" + silent.getLocalPort() + "/";
            Run run = demo("-Ddemo.timeout=1", url);

            assertLinesMatch(List.of(DemoUrls.line("failed", url, "  .*(?i:time).*")), run.lines(), run.err());
            assertThat(run.status()).isEqualTo(1);
        }
    }

    @Test
    void onATerminalProgressIsDrawnAndThenErased() throws Exception {
        try (JsonServer server = new JsonServer()) {
            Run run = demo("-Ddemo.timeout=80 -Ddemo.terminal=true", server.url("/users/1"), server.url("/nothing"));

            assertThat(run.out()).containsSubsequence("] 1/2\r", "] 2/2\r\033[K200", "\n404");
            assertThat(run.status()).as("a 404 is a response").isZero();
        }
    }

    // SIGTERM takes the same path as Ctrl-C, whose SIGINT the children of a background job ignore.
    @Test
    void aSignalErasesTheBarAndPrintsNoTrace() throws Exception {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String url = "http://127.0.0.1:" + silent.getLocalPort() + "/";
            Process process = start("-Ddemo.timeout=80 -Ddemo.terminal=true", url);
            try (Socket request = silent.accept()) {
                assertThat(request.getInputStream().read()).isEqualTo('G');
                process.destroy();

                assertThat(finish(process)).isEqualTo(new Run(128 + 15, "\r\033[K", ""));
            } finally {
                process.destroyForcibly();
            }
        }
    }

    @Test
    void itCompilesOnlyWhenASourceIsNewerThanItsBuild() throws Exception {
        Path compiled = BUILD.resolve("classes/dev/gyre/examples/Demo.class");
        FileTime longAgo = FileTime.fromMillis(0);
        demo("", "not a url");
        Files.setLastModifiedTime(compiled, longAgo);

        demo("", "not a url");
        assertThat(Files.getLastModifiedTime(compiled)).isEqualTo(longAgo);

        Files.setLastModifiedTime(BUILD.resolve("built"), longAgo);
        demo("", "not a url");
        assertThat(Files.getLastModifiedTime(compiled)).isGreaterThan(longAgo);
    }

    private Run demo(String javaOptions, String... urls) throws Exception {
        return finish(start(javaOptions, urls));
    }

    private Process start(String javaOptions, String... urls) throws Exception {
        List<String> command = new ArrayList<>(List.of(ROOT.resolve("demo").toString()));
        command.addAll(List.of(urls));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(elsewhere.toFile())
                .redirectOutput(elsewhere.resolve("out").toFile())
                .redirectError(elsewhere.resolve("err").toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment()
                .put("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Duser.language=en -Duser.country=US " + javaOptions);
        // A JVM announces these on its standard error.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        return builder.start();
    }

    private Run finish(Process process) throws Exception {
        try {
            return new Run(
                    process.waitFor(),
                    Files.readString(elsewhere.resolve("out")),
                    Files.readString(elsewhere.resolve("err")));
        } finally {
            process.destroyForcibly();
        }
    }
}
