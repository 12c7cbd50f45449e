package dev.gyre.bench.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The JVMs that contenders run in, one for each of Gyre's ways to switch tasks. Most peers run in {@link #PLAIN}. */
public enum Jvm {
    PLAIN("java.home", "handed over (virtual threads)"),
    CARRIED("java.home", "carried"),
    /** For the peers that need Java 25's preview features. */
    PREVIEW("java.home", "handed over (virtual threads)"),
    JAVA_21("bench.java21.home", "handed over (virtual threads)"),
    JAVA_17("bench.java17.home", "handed over (platform threads)");

    private final String homeProperty;
    private final String mode;

    Jvm(String homeProperty, String mode) {
        this.homeProperty = homeProperty;
        this.mode = mode;
    }

    /** Gives the way that Gyre is meant to switch tasks here, as a loop's dump names it. */
    public String mode() {
        return mode;
    }

    /** Gives its JDK's version, without starting it. */
    public String release() throws IOException {
        return Files.readString(Path.of(System.getProperty(homeProperty), "release"))
                .replaceFirst("(?s).*\\bJAVA_VERSION=\"(.*?)\".*", "$1");
    }

    /** Gives its launcher, or nothing if ./bench found no such JDK. */
    public Optional<String> launcher() {
        return Optional.of(System.getProperty(homeProperty, ""))
                .filter(home -> !home.isEmpty())
                .map(home -> Path.of(home, "bin", "java").toString());
    }

    public List<String> flags() {
        List<String> flags = new ArrayList<>();
        if (this != JAVA_17 && this != JAVA_21) {
            // JMH uses Unsafe, and Netty takes slower paths without it. Gyre does not use it.
            flags.add("--sun-misc-unsafe-memory-access=allow");
        }
        if (this == CARRIED) {
            flags.add("--add-opens=java.base/java.lang=ALL-UNNAMED");
        }
        if (this == PREVIEW) {
            flags.add("--enable-preview");
        }
        flags.add("-Dslf4j.internal.verbosity=ERROR");
        return flags;
    }

    /** Prepares to run a class of this module in a new JVM of this kind. */
    public ProcessBuilder process(Class<?> main, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(launcher().orElseThrow()));
        command.addAll(flags());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(arguments);
        return new ProcessBuilder(command).inheritIO();
    }

    /** Probes the kinds that JMH runs Gyre in, if this machine has them, and gives the names of their JDKs. */
    public static Set<String> probeAll() throws IOException, InterruptedException {
        Set<String> jdks = new LinkedHashSet<>();
        for (Jvm jvm : List.of(PLAIN, CARRIED, JAVA_17)) {
            if (jvm.launcher().isPresent()) {
                jdks.add(jvm.probe());
            }
        }
        return jdks;
    }

    /** Checks that Gyre has the intended mode here, as it would fall back in silence, and gives the JDK's name. */
    public String probe() throws IOException, InterruptedException {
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
