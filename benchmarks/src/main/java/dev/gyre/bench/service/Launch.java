package dev.gyre.bench.service;

import java.io.IOException;
import java.io.OutputStream;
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

    /** Exits when standard input ends, so that a server never outlives what started it. */
    public void serveUntilDismissed() throws IOException {
        System.out.println(READY);
        System.in.transferTo(OutputStream.nullOutputStream());
        System.exit(0);
    }
}
