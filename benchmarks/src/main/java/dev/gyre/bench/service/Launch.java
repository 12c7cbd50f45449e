package dev.gyre.bench.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.util.List;

/**
 * A server's side of its talk with the process that starts it: the command line in, and lines of output back.
 *
 * @param backEnd the port of nginx
 * @param styles the ways of writing the endpoints that it is to serve
 */
public record Launch(int backEnd, List<String> styles) {
    public static final String HOST = "127.0.0.1";
    public static final String SERVING = "bench: serving ";
    public static final String MODE = "bench: mode ";
    public static final String COMPILED = "bench: compiled ";
    public static final String READY = "bench: ready";

    public static Launch parse(String[] arguments) {
        return new Launch(Integer.parseInt(arguments[0]), List.of(arguments).subList(1, arguments.length));
    }

    /** Says where a style's endpoints are. */
    public void serving(String style, int loops, int port, String folder) {
        System.out.println(SERVING + style + " " + loops + " http://" + HOST + ":" + port + folder);
    }

    /** Says how Gyre switches tasks here, as it would fall back to a slower way in silence. */
    public static void mode(String dump) {
        System.out.println(MODE + dump.replaceFirst("(?s).*?mode (carried|handed over \\([a-z ]+\\)).*", "$1"));
    }

    /**
     * Answers each line of standard input with the time that HotSpot has spent compiling. Exits when the input ends, so
     * that a server never outlives what started it.
     */
    public void serveUntilDismissed() {
        System.out.println(READY);
        new BufferedReader(new InputStreamReader(System.in, UTF_8))
                .lines()
                .forEach(question -> System.out.println(COMPILED + question + " "
                        + ManagementFactory.getCompilationMXBean().getTotalCompilationTime()));
        System.exit(0);
    }
}
