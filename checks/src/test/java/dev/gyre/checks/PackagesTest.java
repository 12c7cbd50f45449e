package dev.gyre.checks;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Reads sources, so that it also covers the modules that only a profile builds. */
class PackagesTest {
    private static final int MOST_FILES = 20;
    private static final Pattern PACKAGE = Pattern.compile("(?m)^package ([\\w.]+);");
    private static final Pattern IMPORT = Pattern.compile("(?m)^import (?:static )?(dev\\.gyre[a-z.]*)\\.[A-Z]");

    private final Map<String, List<Path>> packages;

    PackagesTest() throws IOException {
        packages = Project.filesEndingIn(".java").stream()
                .filter(file -> Project.ROOT.relativize(file).subpath(1, 3).equals(Path.of("src", "main")))
                .filter(file -> !file.endsWith("module-info.java") && !file.endsWith("package-info.java"))
                .collect(groupingBy(file -> PACKAGE.matcher(Project.read(file))
                        .results()
                        .findFirst()
                        .orElseThrow()
                        .group(1)));
    }

    @Test
    void noPackageIsTooLargeToTakeInAtAGlance() {
        assertThat(packages)
                .isNotEmpty()
                .allSatisfy((name, files) -> assertThat(files).as(name).hasSizeLessThanOrEqualTo(MOST_FILES));
    }

    @Test
    void everyPackageSaysWhatItIsForAndIsNullMarked() {
        assertThat(packages)
                .isNotEmpty()
                .allSatisfy(
                        (name, files) -> assertThat(Project.read(files.get(0).resolveSibling("package-info.java")))
                                .as(name)
                                .contains("/**", "@NullMarked"));
    }

    @Test
    void packagesDependOneWay() {
        Map<String, Set<String>> uses = new HashMap<>();
        packages.forEach((name, files) -> {
            Set<String> used = new HashSet<>();
            files.forEach(
                    file -> IMPORT.matcher(Project.read(file)).results().forEach(match -> used.add(match.group(1))));
            // The insides of a module may name its public types.
            used.removeIf(other -> other.equals(name) || name.startsWith(other + ".internal"));
            uses.put(name, used);
        });
        assertThat(uses.get("dev.gyre.sync")).contains("dev.gyre");

        // Taking away, again and again, the packages that use none of the others leaves the cycles.
        while (uses.values().removeIf(used -> used.stream().noneMatch(uses::containsKey))) {}

        assertThat(uses).as("packages in a cycle, or above one").isEmpty();
    }
}
