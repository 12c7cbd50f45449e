package dev.gyre.examples;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Fetches many URLs at once: those given or listed in files, or else a few hundred from a slow local server. Run it with
 * ./demo.
 */
public final class Demo {
    private static final int AT_ONCE = 16;
    private static final Duration TIMEOUT = Duration.ofSeconds(Long.getLong("demo.timeout", 10));
    private static final boolean ON_TERMINAL = Boolean.getBoolean("demo.terminal");

    private Demo() {}

    public static void main(String[] arguments) throws Exception {
        List<String> urls = new ArrayList<>();
        for (String argument : arguments) {
            try {
                urls.addAll(urlsOf(argument));
            } catch (IOException e) {
                System.err.println("demo: cannot read " + withoutPassword(argument) + ": " + e.getMessage() + ".");
                System.exit(2);
            }
        }
        AtomicBoolean ok = new AtomicBoolean();
        // Ctrl-C aborts the requests, and the JVM exits once the bar is erased and the client closed.
        Async.runMain(() -> {
            try (Http http = Http.create()) {
                ok.set(urls.isEmpty() ? fetchLocal(http) : fetchGiven(http, urls));
            }
        });
        System.exit(ok.get() ? 0 : 1);
    }

    /** An argument is a file of URLs, a dash for those on standard input, or else a URL itself. */
    private static List<String> urlsOf(String argument) throws IOException {
        File file = new File(argument);
        if (file.isDirectory()) {
            throw new IOException("it is a folder. Name a file of URLs");
        }
        if (!file.exists() && !argument.equals("-")) {
            if (argument.matches("(?i)[^:]*\\.(txt|csv|tsv|list|md)")) {
                throw new IOException("there is no such file. If it is a URL, start it with http:// or https://");
            }
            return List.of(argument);
        }
        try (InputStream in = argument.equals("-") ? System.in : new FileInputStream(file)) {
            return UrlList.parse(in.readAllBytes(), note -> System.err.println("demo: " + argument + ": " + note));
        }
    }

    /** Starts a task for each URL, 16 at a time, and gives their results in input order. */
    static List<Result> fetchAll(Http http, List<String> urls) throws Exception {
        Promise<List<Result>> results = Async.map(urls, AT_ONCE, url -> fetch(http, url));
        if (ON_TERMINAL) {
            results = results.onProgress(Long.class, done -> drawBar(done, urls.size()))
                    .always(() -> System.out.print("\r\033[K"));
        }
        return results.await();
    }

    /** Runs in a task, which gives way to the others at await. A failure arrives as an ordinary exception. */
    static Result fetch(Http http, String url) throws Exception {
        long start = System.nanoTime();
        var size = new LongAdder();
        var countBytes = BodyHandlers.ofByteArrayConsumer(part -> part.ifPresent(bytes -> size.add(bytes.length)));
        try {
            var request = Http.request(url).timeout(TIMEOUT);
            var response = http.send(request.build(), countBytes).await();
            return new Result(url, response.statusCode(), size.sum(), millisSince(start), null);
        } catch (IOException e) {
            return new Result(url, 0, 0, millisSince(start), e.getMessage());
        }
    }

    static boolean fetchGiven(Http http, List<String> urls) throws Exception {
        List<Result> results = fetchAll(http, urls);
        results.forEach(System.out::println);
        return results.stream().allMatch(Result::ok);
    }

    static boolean fetchLocal(Http http) throws Exception {
        try (JsonServer server = new JsonServer()) {
            long start = System.nanoTime();
            List<Result> results = fetchAll(http, server.userUrls(400));
            List<Result> failed =
                    results.stream().filter(result -> !result.ok()).toList();

            failed.forEach(System.out::println);
            System.out.printf("Fetched %d documents, %d at a time%n", results.size() - failed.size(), AT_ONCE);
            System.out.printf(
                    "Took %,d ms; their latencies sum to %,d ms%n",
                    millisSince(start),
                    results.stream().mapToLong(Result::millis).sum());
            System.out.println("Switching mode: " + switchingMode());
            return failed.isEmpty();
        }
    }

    /** The first line of a dump names the mode. */
    private static String switchingMode() {
        return EventLoop.current().dump().replaceFirst("(?s).*?, mode ([^:]+):.*", "$1");
    }

    private static void drawBar(long done, int total) {
        System.out.printf("\r[%-40s] %d/%d", "#".repeat((int) (40 * done / total)), done, total);
    }

    /** Hides from a user name's colon to the last {@code @}, since a password that breaks its URL is still secret. */
    static String withoutPassword(String url) {
        return url.replaceFirst("(?s)^(\\s*+(?:\\w+:[/\\\\]+)?+[^:/?#\\[]*+):(?!\\d+/).*@", "$1:...@");
    }

    private static long millisSince(long start) {
        return (System.nanoTime() - start) / 1_000_000;
    }

    /** A response of any status is a success. Without one, the status is 0 and there is a failure. */
    record Result(
            String url,
            int status,
            long bytes,
            long millis,
            @Nullable String failure) {
        boolean ok() {
            return status != 0;
        }

        @Override
        public String toString() {
            return ok()
                    ? "%d %,13d B %,7d ms  %s".formatted(status, bytes, millis, withoutPassword(url))
                    : "%-19s %,7d ms  %s  %s".formatted("failed", millis, withoutPassword(url), failure);
        }
    }
}
