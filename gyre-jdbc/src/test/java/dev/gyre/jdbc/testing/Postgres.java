package dev.gyre.jdbc.testing;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** A throw-away PostgreSQL server on loopback, which lasts as long as the JVM. It needs nothing but the JDK. */
public final class Postgres {
    private static final boolean ROOT = System.getProperty("user.name").equals("root");
    private static final String UNPRIVILEGED = "nobody";
    private static final int START_ATTEMPTS = 3;

    // Guarded by the class.
    private static Postgres shared;

    private final Path programs;
    private final Path home;
    private final String password = UUID.randomUUID().toString();
    private int port;

    private Postgres(Path programs) throws IOException {
        this.programs = programs;
        this.home = Files.createTempDirectory("gyre-postgres");
    }

    /**
     * Gives this JVM's server, which the first call starts. It is empty if PostgreSQL is not installed, which with
     * {@code CI=true} is a failure, or if {@code -Dgyre.test.database=h2} asks to do without.
     */
    public static synchronized Optional<Postgres> shared() {
        if (shared == null && !"h2".equals(System.getProperty("gyre.test.database"))) {
            try {
                Optional<Path> programs = findPrograms();
                if (programs.isPresent()) {
                    Postgres server = new Postgres(programs.get());
                    Runtime.getRuntime().addShutdownHook(new Thread(server::remove));
                    server.start();
                    shared = server;
                } else if ("true".equals(System.getenv("CI"))) {
                    throw new IllegalStateException(
                            "CI must test on PostgreSQL. Install it, or put initdb on the PATH.");
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return Optional.ofNullable(shared);
    }

    /** The JDBC address, with the user and the password. */
    public String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?sslmode=disable&user=gyre&password=" + password;
    }

    private static Optional<Path> findPrograms() throws IOException {
        List<Path> places = new ArrayList<>();
        Path debian = Path.of("/usr/lib/postgresql");
        if (Files.isDirectory(debian)) {
            try (Stream<Path> versions = Files.list(debian)) {
                versions.sorted(Comparator.reverseOrder()).forEach(version -> places.add(version.resolve("bin")));
            }
        }
        for (String directory : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
            places.add(Path.of(directory));
        }
        return places.stream()
                .filter(place -> Stream.of("initdb", "pg_ctl", "postgres")
                        .allMatch(program -> Files.isExecutable(place.resolve(program))))
                .map(Path::toAbsolutePath)
                .findFirst();
    }

    private void start() throws IOException {
        Path secret = Files.writeString(home.resolve("password"), password);
        if (ROOT) {
            var owner = home.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(UNPRIVILEGED);
            Files.setOwner(secret, owner);
            Files.setOwner(home, owner);
        }
        run("initdb", "-Ddata", "-Ugyre", "-Apassword", "--pwfile=password", "-EUTF8", "--no-locale", "--no-sync");
        for (int attempt = 1; ; attempt++) {
            try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                port = free.getLocalPort();
            }
            String settings = "-h 127.0.0.1 -p " + port + " -k '' -c fsync=off -c synchronous_commit=off";
            try {
                run("pg_ctl", "start", "--wait", "-Ddata", "--log=log", "-o", settings);
                return;
            } catch (IOException e) {
                // Another program may have taken the port meanwhile.
                if (attempt == START_ATTEMPTS) {
                    throw new IOException("PostgreSQL did not start:\n" + Files.readString(home.resolve("log")), e);
                }
            }
        }
    }

    private void remove() {
        try {
            if (Files.exists(home.resolve("data/postmaster.pid"))) {
                run("pg_ctl", "stop", "--wait", "-Ddata", "--mode=immediate");
            }
            try (Stream<Path> files = Files.walk(home)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void run(String program, String... arguments) throws IOException {
        // PostgreSQL does not run as root.
        List<String> command = new ArrayList<>();
        if (ROOT) {
            String runuser = Files.isExecutable(Path.of("/sbin/runuser")) ? "/sbin/runuser" : "runuser";
            command.addAll(List.of(runuser, "-u", UNPRIVILEGED, "--"));
        }
        command.add(programs.resolve(program).toString());
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command)
                .directory(home.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(command + " failed:\n" + output);
        }
    }
}
