package dev.gyre.bench.run;

import static java.util.stream.Collectors.joining;

import dev.gyre.Promise;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;

/**
 * One side of a comparison: a compiled copy of Gyre's modules.
 *
 * @param root the folder that holds the modules, laid out as in the project
 */
record Build(String name, Path root) {
    private static final String CLASS_PATH = "java.class.path";
    private static final Pattern MODULE = Pattern.compile(".*[/\\\\](gyre-[a-z]+)[/\\\\]target[/\\\\][^/\\\\]+");

    /** Makes the JVMs that start from now on load this build. JMH gives a fork no class path but this property. */
    void select() {
        System.setProperty(CLASS_PATH, replaceModules(System.getProperty(CLASS_PATH)));
    }

    /** Gives the class path with this build's modules in place of any other's. */
    String replaceModules(String classPath) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(classPath)
                .map(entry -> {
                    Matcher module = MODULE.matcher(entry);
                    return module.matches() ? classesOf(module.group(1)).toString() : entry;
                })
                .collect(joining(File.pathSeparator));
    }

    private Path classesOf(String module) {
        return root.resolve(Path.of(module, "target", "classes"));
    }

    /**
     * Fails a fork that has the wrong build, as the two sides would then agree whatever has changed. It is a profiler
     * because JMH runs those inside the fork, for any benchmark, and outside the measured time.
     */
    public static final class Check implements InternalProfiler {
        private final Build expected;

        public Check(String root) {
            expected = new Build(root, Path.of(root));
        }

        @Override
        public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
            Path core = Path.of(URI.create(Promise.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toString()));
            // The adapters are judged by the class path: to load one that is not in use could change what is inlined.
            String classPath = System.getProperty(CLASS_PATH);
            if (!core.equals(expected.classesOf("gyre-core"))
                    || !classPath.equals(expected.replaceModules(classPath))) {
                throw new IllegalStateException("This fork must load Gyre from " + expected.root()
                        + " alone, but its core is from " + core + " and its class path is " + classPath + ".");
            }
        }

        @Override
        public Collection<org.openjdk.jmh.results.Result<?>> afterIteration(
                BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
            return List.of();
        }

        @Override
        public String getDescription() {
            return "Checks which build of Gyre is loaded";
        }
    }
}
