package dev.gyre.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shows that the comparison with the release can fail, whatever the version of Revapi or of the JDK. */
class ApiCheck {
    private static final String MODULE = "module sample { requires static transitive org.jspecify; exports sample; }";
    private static final String API = """
            package sample;
            import java.util.List;
            import org.jspecify.annotations.Nullable;
            public interface Sample<T extends @Nullable Object> {
                void run();
                <N extends Number> List<N> numbers();
                List<@Nullable String> names(String prefix);
                enum Colour { RED }
                class Base { protected void hook() {} void hidden() {} }
            }
            """;
    private static final String INTERNAL = "package sample.internal; public class Engine { public void start() {} }";

    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            void run();                | ''                            | java.method.removed
            void run();                | void run(); void stop();      | java.method.addedToInterface
            void run();                | void run() throws Exception;  | java.method.exception.checkedAdded
            N extends Number           | N extends Integer             | java.generics.formalTypeParameterChanged
            void hook()                | final void hook()             | java.method.nowFinal
            protected                  | public                        | java.method.visibilityIncreased
            String prefix              | @Nullable String prefix       | shape.changed
            <@Nullable String>         | <String>                      | shape.changed
            T extends @Nullable Object | T                             | shape.changed
            RED                        | RED, GREEN                    | shape.changed
            exports sample;            | ''                            | module.clauseRemoved
            static transitive          | static                        | module.clauseRemoved
            """)
    void aBreakIsFound(String before, String after, String code) throws Exception {
        assertThat(breaks(before, after)).extracting(Api.Break::code).contains(code);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            void run();            | void run(); default void stop() {} interface More { void more(); }
            void hook() {}         | void hook() {} public final void more() {}
            void hidden()          | public void hidden()
            public void start() {} | ''
            """)
    void anAdditionOrAnInternalChangeIsNone(String before, String after) throws Exception {
        assertThat(breaks(before, after)).isEmpty();
    }

    private List<Api.Break> breaks(String before, String after) throws Exception {
        assertThat(MODULE + API + INTERNAL).containsOnlyOnce(before);
        return build("new", before, after).breaksSince(build("old", before, before));
    }

    private Api build(String name, String before, String after) throws Exception {
        Path annotations = Path.of(Nullable.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        Path home = Files.createDirectory(directory.resolve(name));
        Path classes = home.resolve("classes");
        Path jar = home.resolve("sample.jar");
        run(
                "javac",
                "--release=17",
                "--module-path=" + annotations,
                "-d",
                classes,
                Files.writeString(home.resolve("module-info.java"), MODULE.replace(before, after)),
                Files.writeString(home.resolve("Sample.java"), API.replace(before, after)),
                Files.writeString(home.resolve("Engine.java"), INTERNAL.replace(before, after)));
        run("jar", "--create", "--file", jar, "-C", classes, ".");
        return new Api(List.of(jar), List.of(annotations));
    }

    private static void run(String tool, Object... arguments) {
        String[] words = List.of(arguments).stream().map(Object::toString).toArray(String[]::new);
        assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, words))
                .as("the status of %s", tool)
                .isZero();
    }
}
