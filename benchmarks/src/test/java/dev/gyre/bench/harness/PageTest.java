package dev.gyre.bench.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageTest {
    private static final List<String> ROWS = List.of("a", "a-b", "c");
    private static final String BEFORE = "Run `./bench c`.\n<!-- ./bench writes rows from here -->\n";
    private static final String AFTER = "<!-- ./bench writes rows up to here -->\n### Method\n";

    private Path file;

    @BeforeEach
    void writeAnEmptyPage(@TempDir Path folder) throws IOException {
        file = Files.writeString(folder.resolve("page.md"), BEFORE + AFTER);
    }

    @Test
    void aSectionIsAddedOrReplacedAloneAndInOrder() throws IOException {
        Page page = Page.sections(file, "rows");
        page.write(List.of(section("c", 3), section("a", 1)), ROWS);
        page.write(List.of(section("a-b", 2)), ROWS);
        page.write(List.of(section("a", 4)), ROWS);

        assertThat(file)
                .hasContent(BEFORE + "\n" + section("a", 4) + "\n" + section("a-b", 2) + "\n" + section("c", 3) + "\n"
                        + AFTER);
    }

    @Test
    void soIsALineOfATableWhichTakesOnlyItsOwnRows() throws IOException {
        Page page = new Page(file, "rows", "| head |\n");
        page.write(List.of("| `./bench c` 3 |", "| `./bench a` 1 |", "| `./bench other` 2 |"), ROWS);
        page.write(List.of("| `./bench c` 4 |"), ROWS);

        assertThat(file).hasContent(BEFORE + "\n| head |\n| `./bench a` 1 |\n| `./bench c` 4 |\n\n" + AFTER);
    }

    @Test
    void withNothingMeasuredThereIsNotEvenAHeading() throws IOException {
        new Page(file, "rows", "| head |\n").write(List.of(), ROWS);

        assertThat(file).hasContent(BEFORE + AFTER);
    }

    @Test
    void aPageWithoutItsMarkersIsLeftAlone() {
        assertThatThrownBy(() -> Page.sections(file, "others").write(List.of(section("a", 1)), ROWS))
                .hasMessageContaining("has lost its markers");
        assertThat(file).hasContent(BEFORE + AFTER);
    }

    private static String section(String row, int figure) {
        return "### Row\n\n" + Page.command(row) + "\n\n| " + figure + " |\n";
    }
}
