package dev.gyre.stress.soak;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Soaks each host in turn. Exits with 1 at the first that shows a fault. */
public final class Soak {
    /**
     * Vert.x logs each fault of the server, which is thousands of lines. The field keeps the level from being
     * collected.
     */
    private static final Logger VERTX_CONNECTIONS = Logger.getLogger("io.vertx.core.net.impl.ConnectionBase");

    private Soak() {}

    public static void main(String[] arguments) {
        VERTX_CONNECTIONS.setLevel(Level.OFF);
        Options options;
        try {
            options = Options.parse(arguments);
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage());
            System.exit(2);
            return;
        }
        System.out.println(
                "Soaking " + options.hosts().stream().map(Options::label).toList() + " with --seed=" + options.seed());
        // A host that has failed may never stop its threads.
        System.exit(options.hosts().stream().allMatch(host -> passes(host, options)) ? 0 : 1);
    }

    private static boolean passes(HostKind host, Options options) {
        Rig rig;
        try {
            rig = new Rig(host);
        } catch (IOException e) {
            throw new UncheckedIOException("The soak's server could not listen on loopback.", e);
        }
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> rig.fault(thread + " died", thrown));
        try {
            String summary = new HostSoak(rig, options).run();
            if (!rig.hasFaults()) {
                // Closing reports the failures that nothing has looked at.
                rig.close();
                if (rig.reportsDue.get() != 0) {
                    rig.fault("Failures that were handled have been reported too");
                }
            }
            if (!rig.hasFaults()) {
                System.out.println(Options.label(host) + ": " + summary);
                return true;
            }
        } catch (Exception e) {
            rig.fault("The soak broke off", e);
        }
        System.err.println("FAILED on " + Options.label(host) + " with --seed=" + options.seed());
        rig.faults().forEach(System.err::println);
        System.err.println(rig.loop.dump());
        return false;
    }
}
