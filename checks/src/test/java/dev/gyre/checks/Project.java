package dev.gyre.checks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The checkout that these tests run in. */
final class Project {
    static final Path ROOT = Path.of("").toAbsolutePath().getParent();

    static final List<String> LIBRARIES = List.of(
            "gyre-core",
            "gyre-http",
            "gyre-netty",
            "gyre-vertx",
            "gyre-okhttp",
            "gyre-jdbc",
            "gyre-micrometer",
            "gyre-reactor",
            "gyre-spring-boot-starter",
            "gyre-test",
            "gyre-tck");

    private Project() {}

    static Path classesOf(String library) {
        return ROOT.resolve(library).resolve("target/classes");
    }

    static List<Path> filesEndingIn(String suffix) throws IOException {
        List<Path> found = new ArrayList<>();
        Files.walkFileTree(ROOT, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
                return Set.of("target", ".git").contains(directory.getFileName().toString()) && !directory.equals(ROOT)
                        ? FileVisitResult.SKIP_SUBTREE
                        : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (file.toString().endsWith(suffix)) {
                    found.add(file);
                }
                return FileVisitResult.CONTINUE;
            }
        });
        found.sort(null);
        return found;
    }

    static String read(Path file) {
        try {
            return Files.readString(file).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
