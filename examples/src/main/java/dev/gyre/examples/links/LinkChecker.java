package dev.gyre.examples.links;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;

/** Finds the broken links of one site. Run it with {@code --help} for its options and exit statuses. */
public final class LinkChecker {
    private LinkChecker() {}

    /** Checks the site that the arguments name, and exits. */
    public static void main(String[] args) throws Exception {
        System.exit(run(List.of(args), System.out, new ProgressLine(System.err, ProgressLine.hasTerminal())));
    }

    /** Checks a site and gives the exit status. After Ctrl-C it prints its report, and the JVM exits. */
    static int run(List<String> args, PrintStream out, ProgressLine progress) throws Exception {
        if (args.contains("--help")) {
            out.print(Options.USAGE);
            return 0;
        }
        Options options;
        try {
            options = Options.parse(args);
        } catch (IllegalArgumentException mistake) {
            progress.replaceWith(mistake.getMessage() + "\n\n" + Options.USAGE);
            return Report.NOT_CHECKED;
        }
        AtomicInteger status = new AtomicInteger();
        Async.runMain(() -> status.set(check(options, out, progress)));
        return status.get();
    }

    private static int check(Options options, PrintStream out, ProgressLine progress) throws Exception {
        // Each redirect comes back here, so that its target is vetted like any link.
        try (Http http = Http.builder()
                .maxRedirects(0)
                .maxRequestsPerHost(options.jobs())
                .build()) {
            Crawl crawl = new Crawl(options, new Fetcher(http, options));
            Promise<?> ticker = progress.show(crawl::progress);
            try {
                crawl.run();
            } catch (CancellationException ctrlC) {
                // Every fetch has been cancelled too. What was found so far still counts.
            }
            ticker.cancel();
            progress.replaceWith("");
            return new Report(crawl).print(out);
        }
    }
}
