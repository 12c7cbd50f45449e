package dev.gyre.checks;

import static java.util.stream.Collectors.partitioningBy;
import static org.revapi.DifferenceSeverity.BREAKING;
import static org.revapi.DifferenceSeverity.POTENTIALLY_BREAKING;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.revapi.API;
import org.revapi.AnalysisContext;
import org.revapi.AnalysisResult;
import org.revapi.CompatibilityType;
import org.revapi.Difference;
import org.revapi.DifferenceSeverity;
import org.revapi.Report;
import org.revapi.Revapi;
import org.revapi.base.CollectingReporter;
import org.revapi.base.FileArchive;

/** One version of some modular jars, and the jars that they need. */
record Api(List<Path> libraries, List<Path> dependencies) {
    record Break(String type, String code, String detail) {
        @Override
        public String toString() {
            return "\n" + code + ": " + detail;
        }
    }

    /** Reads a checkout that .ci/compatibility has built. Its libraries are the modules that its checks depend on. */
    static Api builtIn(Path root) {
        String path = Project.read(root.resolve("checks/target/classpath.txt"));
        Map<Boolean, List<Path>> jars = Stream.of(path.strip().split(File.pathSeparator))
                .map(Path::of)
                .collect(partitioningBy(jar -> jar.getParent().endsWith("target")));
        if (jars.get(true).isEmpty()) {
            throw new IllegalStateException("No library built in " + root + " is on this class path: " + path);
        }
        return new Api(jars.get(true), jars.get(false));
    }

    /** Gives the changes that may keep code written against {@code old} from compiling or linking. */
    List<Break> breaksSince(Api old) throws Exception {
        Revapi revapi = Revapi.builder()
                .withAllExtensionsFromThreadContextClassLoader()
                .withReporters(CollectingReporter.class)
                .build();
        AnalysisContext context = AnalysisContext.builder(revapi)
                .withOldAPI(old.forRevapi())
                .withNewAPI(forRevapi())
                .build();
        List<Break> breaks = new ArrayList<>();
        try (AnalysisResult result = revapi.analyze(context)) {
            result.throwIfFailed();
            for (Report report : result.getExtensions()
                    .getFirstExtension(CollectingReporter.class, null)
                    .getReports()) {
                for (Difference difference : report.getDifferences()) {
                    boolean added = report.getOldElement() == null || wasHidden(difference);
                    String type = difference.attachments.getOrDefault("classQualifiedName", "");
                    // Any new member might clash with one of a user's subclass, and yet the API has to grow.
                    if (!type.contains(".internal.") && reaches(difference, added ? BREAKING : POTENTIALLY_BREAKING)) {
                        Object element =
                                report.getOldElement() == null ? report.getNewElement() : report.getOldElement();
                        breaks.add(new Break(type, difference.code, element + ": " + difference.description));
                    }
                }
            }
        }
        breaks.addAll(FinePrint.of(this).breaksSince(FinePrint.of(old)));
        return breaks;
    }

    private static boolean wasHidden(Difference difference) {
        return List.of("private", "package").contains(difference.attachments.getOrDefault("oldVisibility", ""));
    }

    private static boolean reaches(Difference difference, DifferenceSeverity least) {
        return Stream.of(CompatibilityType.SOURCE, CompatibilityType.BINARY)
                .map(difference.classification::get)
                .anyMatch(severity -> severity != null && severity.compareTo(least) >= 0);
    }

    private API forRevapi() {
        return API.of(archives(libraries)).supportedBy(archives(dependencies)).build();
    }

    private static List<FileArchive> archives(List<Path> jars) {
        return jars.stream().map(jar -> new FileArchive(jar.toFile())).toList();
    }
}
