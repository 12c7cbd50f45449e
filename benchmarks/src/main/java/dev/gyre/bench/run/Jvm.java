package dev.gyre.bench.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The JVMs that contenders run in, one for each of Gyre's ways to switch tasks. Peers run in {@link #PLAIN}. */
enum Jvm {
    PLAIN("handed over (virtual threads)"),
    CARRIED("carried"),
    JAVA_17("handed over (platform threads)");

    private final String mode;

    Jvm(String mode) {
        this.mode = mode;
    }

    /** Gives its launcher, or nothing if ./bench found no such JDK. */
    Optional<String> launcher() {
        return Optional.of(System.getProperty(this == JAVA_17 ? "bench.java17.home" : "java.home", ""))
                .filter(home -> !home.isEmpty())
                .map(home -> Path.of(home, "bin", "java").toString());
    }

    List<String> flags() {
        List<String> flags = new ArrayList<>();
        if (this != JAVA_17) {
            // JMH uses Unsafe, and Netty takes slower paths without it. Gyre does not use it.
            flags.add("--sun-misc-unsafe-memory-access=allow");
        }
        if (this == CARRIED) {
            flags.add("--add-opens=java.base/java.lang=ALL-UNNAMED");
        }
        flags.add("-Dslf4j.internal.verbosity=ERROR");
        return flags;
    }

    /** Prepares to run a class of this module in a new JVM of this kind. */
    ProcessBuilder process(Class<?> main, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(launcher().orElseThrow()));
        command.addAll(flags());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(arguments);
        return new ProcessBuilder(command).inheritIO();
    }

    /** Probes each kind that this machine has, and gives the names of their JDKs. */
    static Set<String> probeAll() throws IOException, InterruptedException {
        Set<String> jdks = new LinkedHashSet<>();
        for (Jvm jvm : values()) {
            if (jvm.launcher().isPresent()) {
                jdks.add(jvm.probe());
            }
        }
        return jdks;
    }

    /** Checks that Gyre has the intended mode here, as it would fall back in silence, and gives the JDK's name. */
    String probe() throws IOException, InterruptedException {
        Process probe = process(Probe.class, List.of(mode))
                .redirectOutput(ProcessBuilder.Redirect.PIPE)
                .start();
        String jdk = new String(probe.getInputStream().readAllBytes(), UTF_8);
        if (probe.waitFor() != 0) {
            throw new IllegalStateException("Gyre does not run in mode \"" + mode + "\" on "
                    + launcher().orElseThrow() + ".");
        }
        return jdk.strip();
    }

    static final class Probe {
        private Probe() {}

        public static void main(String[] arguments) throws Exception {
            String dump = Async.run(() -> EventLoop.current().dump());
            if (!dump.contains("mode " + arguments[0])) {
                throw new IllegalStateException(dump);
            }
            System.out.println(System.getProperty("java.vendor") + " " + Runtime.version());
        }
    }
}
