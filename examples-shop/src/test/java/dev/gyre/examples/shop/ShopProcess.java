package dev.gyre.examples.shop;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;

/** The shop in a JVM of its own, in this JVM's switching mode. */
final class ShopProcess implements AutoCloseable {
    private static final Pattern PORT = Pattern.compile("Tomcat started on port (\\d+)");

    final Process process;
    private final Path log;

    ShopProcess(Path directory, String... settings) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Shop.class.getName()));
        command.addAll(List.of("--server.port=0", "--server.tomcat.accept-count=500"));
        command.addAll(List.of(settings));
        log = directory.resolve("shop.log");
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    int awaitPort() throws Exception {
        await(() -> log().contains("Started Shop"));
        return Customer.warmUp(Integer.parseInt(
                PORT.matcher(log()).results().findFirst().orElseThrow().group(1)));
    }

    /** Waits for something that gives no signal. The test's own timeout bounds it. */
    void await(Callable<Boolean> holds) throws Exception {
        while (!holds.call()) {
            if (!process.isAlive()) {
                throw new AssertionError("The shop has ended:\n" + log());
            }
            Thread.sleep(20);
        }
    }

    String log() throws IOException {
        return Files.readString(log);
    }

    /** Gives the ids of the requests whose arrival the shop has logged. */
    List<String> accepted() throws IOException {
        return Pattern.compile(" (visit-[\\d-]+)] .* Accepted ")
                .matcher(log())
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    /** Counts the shop's open connections to its own back ends, as Linux sees them. */
    long connectionsToItself() throws IOException {
        Path proc = Path.of("/proc", Long.toString(process.pid()));
        Set<String> descriptors = new HashSet<>();
        try (DirectoryStream<Path> links = Files.newDirectoryStream(proc.resolve("fd"))) {
            for (Path link : links) {
                try {
                    descriptors.add(Files.readSymbolicLink(link).toString());
                } catch (NoSuchFileException expected) {
                    // It was closed meanwhile.
                }
            }
        }
        List<TcpSocket> sockets = new ArrayList<>();
        for (Path table : List.of(proc.resolve("net/tcp"), proc.resolve("net/tcp6"))) {
            if (Files.exists(table)) {
                Files.readAllLines(table).stream().skip(1).map(TcpSocket::of).forEach(sockets::add);
            }
        }
        sockets.removeIf(socket -> !descriptors.contains(socket.descriptor()));
        List<String> ownPorts =
                sockets.stream().filter(TcpSocket::listens).map(TcpSocket::port).toList();
        return sockets.stream()
                .filter(socket -> ownPorts.contains(socket.peersPort()))
                .count();
    }

    private record TcpSocket(String port, String peersPort, boolean listens, String descriptor) {
        static TcpSocket of(String row) {
            String[] cells = row.strip().split("\\s+", -1);
            return new TcpSocket(
                    portOf(cells[1]), portOf(cells[2]), cells[3].equals("0A"), "socket:[" + cells[9] + "]");
        }

        private static String portOf(String address) {
            return address.substring(address.indexOf(':') + 1);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
