package dev.gyre.examples.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.OS;

/** Runs the example as three JVMs. Its name keeps it out of {@code mvn verify}; {@code .ci/cluster} runs it. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ClusterCheck {
    private static final Pattern PROCESS = Pattern.compile("node (\\d) is process (\\d+)");

    private final List<String> printed = new ArrayList<>();
    private final Map<Integer, ProcessHandle> nodes = new HashMap<>();
    private Process first;
    private BufferedReader output;

    @AfterEach
    void leaveNoProcess() {
        first.descendants().forEach(ProcessHandle::destroyForcibly);
        first.destroyForcibly();
        nodes.values().forEach(ProcessHandle::destroyForcibly);
    }

    @Test
    void theOthersFinishThePiecesOfANodeThatIsKilled() throws Exception {
        start();

        readUntil("killing node 3");
        readToEnd();

        assertThat(first.waitFor()).as("%s", printed).isZero();
        assertThat(printed).contains("78498 primes below 1000000");
        assertThat(pieces("node \\d answers"))
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.range(0, 40).mapToObj(i -> i * Job.PIECE).toList());
        for (int node = 1; node <= 3; node++) {
            assertThat(pieces("node " + node + " answers"))
                    .as("the answers of node %d", node)
                    .isNotEmpty();
        }
        assertThat(pieces("node 3 takes"))
                .as("node 3 died with a piece in hand, which another answered: %s", printed)
                .containsAnyElementsOf(pieces("node [12] answers"));
        assertThat(nodes.values()).hasSize(3).noneMatch(ProcessHandle::isAlive);
    }

    @Test
    void theNodesStayOnLoopbackAndNoneOutlivesTheFirst() throws Exception {
        start("--no-kill");
        readUntil("node 3 answers .*");

        assertThat(nodes).hasSize(3);
        if (OS.LINUX.isCurrentOs()) {
            for (ProcessHandle node : nodes.values()) {
                assertThat(Sockets.addressesOf(node.pid()))
                        .extracting(InetAddress::getHostAddress)
                        .containsOnly("127.0.0.1");
            }
        }
        nodes.get(1).destroyForcibly();

        // All three write to one pipe, which ends only when the last of them has.
        readToEnd();
        assertThat(printed).noneMatch(line -> line.contains("primes below"));
    }

    private void start(String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Cluster.class.getName()));
        command.addAll(List.of(arguments));
        // A process's own output stream is cut off when it ends, so cat stands between and reads on.
        List<Process> pipeline = ProcessBuilder.startPipeline(
                List.of(new ProcessBuilder(command).redirectErrorStream(true), new ProcessBuilder("cat")));
        first = pipeline.get(0);
        output = pipeline.get(1).inputReader(UTF_8);
    }

    private void readUntil(String pattern) throws IOException {
        String line;
        do {
            line = readLine();
            assertThat(line)
                    .as("a line like \"%s\", after %s", pattern, printed)
                    .isNotNull();
        } while (!line.matches(pattern));
    }

    private void readToEnd() throws IOException {
        while (readLine() != null) {}
    }

    private String readLine() throws IOException {
        String line = output.readLine();
        if (line != null) {
            printed.add(line);
            Matcher started = PROCESS.matcher(line);
            if (started.matches()) {
                ProcessHandle.of(Long.parseLong(started.group(2)))
                        .ifPresent(process -> nodes.put(Integer.valueOf(started.group(1)), process));
            }
        }
        return line;
    }

    private List<Integer> pieces(String event) {
        return printed.stream()
                .filter(line -> line.matches(event + " \\d+"))
                .map(line -> Integer.valueOf(line.substring(line.lastIndexOf(' ') + 1)))
                .toList();
    }
}
