package dev.gyre.examples;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Fetches many URLs at once: those given, or else a few hundred from a slow local server. Run it with ./demo. */
public final class Demo {
    private static final int AT_ONCE = 16;
    private static final Duration TIMEOUT = Duration.ofSeconds(Long.getLong("demo.timeout", 10));
    private static final boolean ON_TERMINAL = Boolean.getBoolean("demo.terminal");

    private Demo() {}

    public static void main(String[] urls) throws Exception {
        AtomicBoolean ok = new AtomicBoolean();
        // Ctrl-C aborts the requests, and the JVM exits once the bar is erased and the client closed.
        Async.runMain(() -> {
            try (Http http = Http.create()) {
                ok.set(urls.length > 0 ? fetchGiven(http, List.of(urls)) : fetchLocal(http));
            }
        });
        System.exit(ok.get() ? 0 : 1);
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
            var request = HttpRequest.newBuilder(URI.create(url)).timeout(TIMEOUT);
            var response = http.send(request.build(), countBytes).await();
            return new Result(url, response.statusCode(), size.sum(), millisSince(start), null);
        } catch (IOException e) {
            return new Result(url, 0, 0, millisSince(start), e.getMessage());
        } catch (IllegalArgumentException e) {
            return new Result(url, 0, 0, 0, "Malformed URL: " + e.getMessage());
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
                    ? "%d %,13d B %,7d ms  %s".formatted(status, bytes, millis, url)
                    : "%-19s %,7d ms  %s  %s".formatted("failed", millis, url, failure);
        }
    }
}
