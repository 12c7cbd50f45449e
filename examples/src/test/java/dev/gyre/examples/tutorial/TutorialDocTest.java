package dev.gyre.examples.tutorial;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.examples.Printed;
import dev.gyre.test.AsyncTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Checks that docs/tutorial.md shows whole files, their real output and the versions that the build uses. */
class TutorialDocTest {
    @Test
    void showsWhatTheProgramPrints() throws Exception {
        List<String> printed = Printed.by(() -> Shop.main(new String[0]));

        assertThat(blocks("text").get(0).lines()).containsExactlyElementsOf(printed);
    }

    @Test
    void showsHowManyTestsRun() throws IOException {
        long tests = Arrays.stream(ShopTest.class.getDeclaredMethods())
                .filter(method -> method.isAnnotationPresent(AsyncTest.class))
                .count();

        assertThat(blocks("text").get(1)).contains("Tests run: " + tests + ", Failures: 0");
    }

    @Test
    void showsBothFilesWhole() throws IOException {
        assertThat(blocks("java"))
                .containsExactly(withoutPackage("main", "Shop.java"), withoutPackage("test", "ShopTest.java"));
    }

    @Test
    void namesOnlyVersionsThatTheBuildUses() throws IOException {
        String build = read(Path.of("../pom.xml")) + read(Path.of("pom.xml"));
        // Three numbers, which leaves out the version of the reader's own project.
        List<String> versions =
                matches("<version(>\\d+\\.\\d+\\.\\d+[^<]*<)", blocks("xml").get(0));

        assertThat(versions).isNotEmpty();
        assertThat(build).contains(versions);
    }

    private static List<String> blocks(String language) throws IOException {
        return matches("(?ms)^```" + language + "\n(.*?)^```", read(Path.of("../docs/tutorial.md")));
    }

    private static String withoutPackage(String sourceSet, String file) throws IOException {
        return read(Path.of("src", sourceSet, "java/dev/gyre/examples/tutorial", file))
                .replaceFirst("package .*;\n\n", "");
    }

    private static List<String> matches(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static String read(Path file) throws IOException {
        return Files.readString(file).replace("\r\n", "\n");
    }
}
