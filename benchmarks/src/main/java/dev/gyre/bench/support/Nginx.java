package dev.gyre.bench.support;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** An nginx of the benchmark's own, on a free loopback port, that answers /echo with its query, and / with 1 KiB. */
@State(Scope.Thread)
public class Nginx {
    public static final String BODY = "0123456789abcdef".repeat(64);

    // The temporary paths are named so that it needs no folder that only root may write to.
    private static final String CONFIGURATION = """
            daemon off;
            master_process off;
            pid nginx.pid;
            error_log stderr;
            events { worker_connections 8192; }
            http {
                access_log off;
                client_body_temp_path temp;
                fastcgi_temp_path temp;
                proxy_temp_path temp;
                scgi_temp_path temp;
                uwsgi_temp_path temp;
                keepalive_requests 100000000;
                keepalive_timeout 2h;
                default_type "text/plain; charset=utf-8";
                server {
                    listen 127.0.0.1:$PORT backlog=1024;
                    location = /echo { return 200 $args; }
                    location / { return 200 "$BODY"; }
                }
            }
            """;

    public final int port;
    public final String url;

    private final Path folder;
    private final Process process;

    public Nginx() {
        String binary = binary();
        try {
            try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                port = free.getLocalPort();
            }
            url = "http://127.0.0.1:" + port + "/";
            folder = Files.createTempDirectory("gyre-nginx");
            Files.writeString(
                    folder.resolve("nginx.conf"),
                    CONFIGURATION.replace("$PORT", String.valueOf(port)).replace("$BODY", BODY));
            process = new ProcessBuilder(binary, "-p", folder.toString(), "-c", "nginx.conf")
                    .inheritIO()
                    .start();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    }

    /** It writes its process id once the port is its own. */
    @Setup
    public void awaitListening() throws InterruptedException {
        while (!Files.exists(folder.resolve("nginx.pid"))) {
            if (process.waitFor(10, TimeUnit.MILLISECONDS)) {
                throw new IllegalStateException(
                        "nginx exited with status " + process.exitValue() + ". Its output says why.");
            }
        }
    }

    @TearDown
    public void stop() throws IOException, InterruptedException {
        process.destroy();
        process.waitFor();
        for (String name : List.of("nginx.conf", "nginx.pid", "temp")) {
            Files.deleteIfExists(folder.resolve(name));
        }
        Files.delete(folder);
    }

    private static String binary() {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv("PATH") + File.pathSeparator + "/usr/sbin")
                .map(directory -> Path.of(directory, "nginx"))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(
                        "The HTTP and service rows need nginx, which is not on the PATH or in /usr/sbin. Install the"
                                + " nginx package."))
                .toString();
    }
}
