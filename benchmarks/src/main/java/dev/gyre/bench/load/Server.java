package dev.gyre.bench.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.bench.harness.Page;
import dev.gyre.bench.service.Launch;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** A server's process, whose output goes to a log. */
final class Server implements AutoCloseable {
    private static final int PATIENCE_SECONDS = 120;

    private final List<Style> styles;
    private final Path log;
    private final Process process;
    private int questions;

    /** Starts a server of styles that share a stack and a kind of JVM. */
    Server(List<Style> styles, int backEnd, List<String> flags) throws IOException {
        this.styles = styles;
        Style first = styles.get(0);
        log = Page.RESULTS.resolve("server." + first.stack() + "." + first.id() + ".log");
        Files.createDirectories(Page.RESULTS);
        List<String> command = new ArrayList<>(List.of(first.jvm().launcher().orElseThrow()));
        command.addAll(first.jvm().flags());
        flags.forEach(flag -> command.add(flag.replace("{style}", first.id())));
        command.addAll(List.of("-cp", System.getProperty(first.stack().classPathProperty), first.stack().main));
        command.add(String.valueOf(backEnd));
        styles.forEach(style -> command.add(style.code()));
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    List<Style> styles() {
        return styles;
    }

    Path log() {
        return log;
    }

    long pid() {
        return process.pid();
    }

    void awaitReady() throws IOException, InterruptedException {
        await(Launch.READY);
    }

    /** Gives the way that Gyre switches tasks in it. */
    String mode() throws IOException, InterruptedException {
        return await(Launch.MODE);
    }

    /** Fails unless Gyre, if it is served here, switches tasks as its style's name says. */
    void checkMode() throws IOException, InterruptedException {
        for (Style style : styles) {
            if (style.isGyre() && !mode().equals(style.jvm().mode())) {
                throw new IOException(style.name() + " must run in mode \""
                        + style.jvm().mode() + "\", and runs in \"" + mode() + "\".");
            }
        }
    }

    URI url(Style style, Service row, int loops) throws IOException, InterruptedException {
        return URI.create(await(Launch.SERVING + style.code() + " " + loops + " ") + row.path());
    }

    /** Gives the processor time of all its threads so far, the kernel's work for them included. */
    long cpuNanos() throws IOException {
        return process.info()
                .totalCpuDuration()
                .orElseThrow(() -> failure("has ended"))
                .toNanos();
    }

    /** Gives the time that HotSpot has spent compiling so far. */
    long compilerMillis() throws IOException, InterruptedException {
        questions++;
        process.getOutputStream().write((questions + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
        return Long.parseLong(await(Launch.COMPILED + questions + " "));
    }

    /** Lets it exit by itself, so that a flight recording is written. */
    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        process.onExit()
                .completeOnTimeout(process, PATIENCE_SECONDS, TimeUnit.SECONDS)
                .join()
                .destroyForcibly();
    }

    /** Gives the rest of the line of output that starts so. */
    private String await(String start) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        while (true) {
            String output = output();
            Optional<String> line = output.substring(0, output.lastIndexOf('\n') + 1)
                    .lines()
                    .filter(each -> each.startsWith(start))
                    .findFirst();
            if (line.isPresent()) {
                return line.get().substring(start.length());
            }
            if (process.waitFor(10, TimeUnit.MILLISECONDS)) {
                throw failure("exited with status " + process.exitValue() + ":\n" + output() + "\nIt did not start");
            }
            if (System.nanoTime() - deadline > 0) {
                throw failure("did not say \"" + start + "\" in " + PATIENCE_SECONDS + " s");
            }
        }
    }

    private String output() throws IOException {
        return new String(Files.readAllBytes(log), UTF_8);
    }

    private IOException failure(String what) {
        return new IOException("The server of " + styles.get(0).name() + " " + what + ". See " + log + ".");
    }
}
