package dev.gyre.bench.load;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.gyre.bench.harness.Jvm;
import dev.gyre.bench.harness.Misuse;
import dev.gyre.bench.harness.Page;
import dev.gyre.bench.support.Nginx;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What ./bench does with the service rows. */
public final class Services {
    private static final List<String> QUICK_START = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    private static final int SMOKE_REQUESTS = 20;
    private static final int SMOKE_CONNECTIONS = 4;

    private Services() {}

    /** Gives each row's title by its id. */
    public static Map<String, String> titles() {
        Map<String, String> titles = new LinkedHashMap<>();
        Service.ALL.forEach(row -> titles.put(row.id(), row.title()));
        return titles;
    }

    /** Tells whether a word of the command line is meant as a service row, or as all of them. */
    public static boolean isName(String word) {
        return word.equals("service") || word.startsWith("service-");
    }

    /** Takes the command line, and prints the figures. If they are fit for the docs, it saves them too. */
    public static void measure(List<String> words) throws IOException, InterruptedException {
        long start = System.nanoTime();
        Options options = Options.parse(words);
        int measured = 0;
        Nginx nginx = new Nginx();
        try {
            nginx.awaitListening();
            for (Stack stack : Stack.values()) {
                for (Figures figures : new Rounds(stack, options).measure(nginx.port)) {
                    measured++;
                    System.out.printf(
                            "%n%s%n%s%n", figures.section(), figures.targets().replaceFirst("[^|]*", ""));
                    if (options.isStandard()) {
                        Files.writeString(saved(figures.row(), "figures"), figures.section());
                        Files.writeString(saved(figures.row(), "targets"), figures.targets());
                    }
                }
            }
        } finally {
            nginx.stop();
        }
        if (measured == 0) {
            throw new Misuse("These styles need JDK 21, and none was found. Set JAVA21_HOME.");
        }
        System.out.printf("Took %d s.%n", (System.nanoTime() - start) / 1_000_000_000);
    }

    /** Gives the ids of the rows that the names stand for. */
    public static List<String> ids(List<String> names) {
        return rowsNamed(names).stream().map(Service::id).toList();
    }

    public static boolean isSaved(String id) {
        return Files.exists(saved(Options.rowsNamed(id).get(0), "targets"));
    }

    /** Writes the last saved run of these rows into the docs. */
    public static void report(List<String> ids) throws IOException {
        List<String> figures = new ArrayList<>();
        List<String> targets = new ArrayList<>();
        for (Service row : rowsNamed(ids)) {
            figures.add(Files.readString(saved(row, "figures")));
            targets.add(Files.readString(saved(row, "targets")));
        }
        List<String> order = List.copyOf(titles().keySet());
        Page.sections(Page.MANUAL, "services").write(figures, order);
        Page.sections(Page.FIGURES, "services").write(targets, order);
    }

    /** Checks every style's replies on these rows. Styles share a JVM where they can, and nothing is timed. */
    public static void smoke(List<String> ids) throws IOException, InterruptedException {
        List<Service> rows = rowsNamed(ids);
        if (rows.isEmpty()) {
            return;
        }
        var sharing = rows.stream()
                .flatMap(row -> row.stack().styles().stream())
                .distinct()
                .filter(style -> style.jvm().launcher().isPresent())
                // Spring is slow to start, so its controllers share one JVM, which has no flag.
                .filter(style -> !style.equals(Style.SPRING_CARRIED))
                .map(style -> style.stack() == Stack.SPRING ? style.on(Jvm.PREVIEW) : style)
                .collect(groupingBy(style -> List.of(style.stack(), style.jvm()), LinkedHashMap::new, toList()));
        Nginx nginx = new Nginx();
        try (Servers servers = new Servers()) {
            nginx.awaitListening();
            for (List<Style> styles : sharing.values()) {
                servers.start(styles, nginx.port, QUICK_START);
            }
            for (Server server : servers.all()) {
                server.awaitReady();
                server.checkMode();
                for (Style style : server.styles()) {
                    check(server, style, rows);
                }
            }
            checkWrk(servers.all().get(0), rows.get(0));
        } finally {
            nginx.stop();
        }
    }

    private static void check(Server server, Style style, List<Service> rows) throws IOException, InterruptedException {
        for (Service row : rows) {
            if (row.stack() == style.stack()) {
                for (int loops : row.loops()) {
                    int connections = Math.min(SMOKE_CONNECTIONS, row.connections());
                    FixedRate.run(server.url(style, row, loops), row.reply(), connections, row.rate(), SMOKE_REQUESTS);
                }
                System.out.println("  ok      " + row.id() + ": " + style.name());
            }
        }
    }

    private static void checkWrk(Server server, Service row) throws IOException, InterruptedException {
        URI url = server.url(server.styles().get(0), row, row.loops().get(0));
        if (new Wrk(Page.RESULTS).run(url, row.reply(), SMOKE_CONNECTIONS, 1).replies() == 0) {
            throw new IOException("wrk got no reply from " + url + ". See " + server.log() + ".");
        }
        System.out.println("  ok      " + row.id() + ": wrk");
    }

    private static List<Service> rowsNamed(List<String> names) {
        return names.stream()
                .flatMap(name -> Options.rowsNamed(name).stream())
                .distinct()
                .toList();
    }

    private static Path saved(Service row, String part) {
        return Page.RESULTS.resolve(row.id() + "." + part + ".md");
    }
}
