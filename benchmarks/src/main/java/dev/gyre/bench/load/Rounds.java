package dev.gyre.bench.load;

import dev.gyre.bench.harness.Jvm;
import dev.gyre.bench.harness.Machine;
import dev.gyre.bench.harness.Page;
import dev.gyre.bench.harness.Range;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Measures the rows of one stack: warms up a server for each style, and then loads them in turn, round by round. */
final class Rounds {
    // Touched beforehand, or a style that allocates slowly would still be taking page faults when it is measured.
    private static final List<String> FLAGS = List.of("-XX:+UseG1GC", "-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch");

    /** A server that compiles for this much of a load is not yet warm. */
    private static final int COLD_PERCENT = 10;

    private record Load(Figures figures, int loops) {
        Service row() {
            return figures.row();
        }
    }

    private final Stack stack;
    private final Options options;
    private final Wrk wrk = new Wrk(Page.RESULTS);

    Rounds(Stack stack, Options options) throws IOException {
        this.stack = stack;
        this.options = options;
    }

    /** Gives the figures of each of the stack's rows that the options ask for. */
    List<Figures> measure(int backEnd) throws IOException, InterruptedException {
        List<Service> rows = options.rows().stream()
                .filter(row -> row.stack() == stack && !options.loops(row).isEmpty())
                .toList();
        List<Style> styles = options.styles(stack).stream()
                .filter(style -> style.jvm().launcher().isPresent())
                .toList();
        if (rows.isEmpty() || styles.isEmpty()) {
            return List.of();
        }
        int warmUp = options.warmUp(
                stack, rows.stream().mapToInt(row -> options.loops(row).size()).sum());
        String method = method(styles, warmUp);
        List<Figures> figures =
                rows.stream().map(row -> new Figures(row, method)).toList();
        List<Load> loads = figures.stream()
                .flatMap(each -> options.loops(each.row()).stream().map(loops -> new Load(each, loops)))
                .toList();
        List<String> flags = new ArrayList<>(FLAGS);
        flags.addAll(options.jvm());
        try (Servers servers = new Servers()) {
            for (Style style : styles) {
                servers.start(List.of(style), backEnd, flags);
            }
            for (Server server : servers.all()) {
                server.awaitReady();
            }
            for (Server server : servers.all()) {
                warmUp(server, loads, warmUp);
            }
            List<Server> order = new ArrayList<>(servers.all());
            for (int round = 1; round <= options.rounds(); round++) {
                for (Load load : loads) {
                    System.out.printf(
                            "Round %d of %s%s%n",
                            round, load.row().id(), load.loops() == 0 ? "" : ", loops: " + load.loops());
                    for (Server server : order) {
                        measure(server, load);
                    }
                }
                // Or a machine that grows steadily slower would always favour the same style.
                Collections.reverse(order);
            }
        }
        return figures;
    }

    /** Goes through the loads in short runs, so that HotSpot has also seen connections open and close. */
    private void warmUp(Server server, List<Load> loads, int seconds) throws IOException, InterruptedException {
        Style style = server.styles().get(0);
        long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
        if (options.jvm().isEmpty()) {
            server.checkMode();
        }
        System.out.printf(
                "Warming up %s: process %d%s%n",
                style.name(), server.pid(), style.isGyre() ? ", mode " + server.mode() : "");
        for (Load load : loads) {
            Service row = load.row();
            FixedRate.run(
                    server.url(style, row, load.loops()), row.reply(), row.connections(), row.rate(), row.rate() / 5);
        }
        for (int run = 0; run < loads.size() || System.nanoTime() - end < 0; run++) {
            Load load = loads.get(run % loads.size());
            Service row = load.row();
            // With a thread for each request, the whole load would leave the compiler's threads almost no turns.
            boolean gently = stack == Stack.SPRING
                    && end - System.nanoTime() > TimeUnit.SECONDS.toNanos(seconds) / 8
                    && run % 4 > 0;
            wrk.run(server.url(style, row, load.loops()), row.reply(), gently ? 3 : row.connections(), 1);
        }
    }

    private void measure(Server server, Load load) throws IOException, InterruptedException {
        Style style = server.styles().get(0);
        Service row = load.row();
        URI url = server.url(style, row, load.loops());
        int seconds = options.seconds(stack);
        System.out.printf("  %-34s", style.name());
        // First, since wrk leaves requests behind that the server is still working on.
        long[] latencies = FixedRate.run(url, row.reply(), row.connections(), row.rate(), row.rate() * seconds);
        long compiled = server.compilerMillis();
        long before = server.cpuNanos();
        Wrk.Count count = wrk.run(url, row.reply(), row.connections(), seconds);
        long cpu = server.cpuNanos() - before;
        long compiling = (server.compilerMillis() - compiled) / (10L * seconds);
        if (count.replies() == 0) {
            throw new IOException(style.name() + " answered nothing in " + seconds + " s. See " + server.log() + ".");
        }
        var sample = new Figures.Sample(count.perSecond(), cpu / 1e3 / count.replies(), FixedRate.p99(latencies) / 1e3);
        load.figures().add(style, load.loops(), sample);
        System.out.printf(
                "%9s /s %8s µs of CPU   p99 %7s µs%s%n",
                Range.digits(sample.perSecond()),
                Range.digits(sample.cpuMicros()),
                Range.digits(sample.p99Micros()),
                compiling < COLD_PERCENT ? "" : "   still compiling " + compiling + "% of the time");
    }

    private String method(List<Style> styles, int warmUp) throws IOException {
        Set<String> jdks = new LinkedHashSet<>();
        for (Jvm jvm : styles.stream().map(Style::jvm).toList()) {
            jdks.add(jvm.release());
        }
        return options.rounds() + (options.rounds() == 1 ? " round" : " rounds") + " of " + options.seconds(stack)
                + " s after " + warmUp + " s of warm-up, on " + Machine.describe() + "; JDK "
                + String.join(" and ", jdks) + ".";
    }
}
