package dev.gyre.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Needs a build of the release, so .ci/compatibility runs it, and its name keeps Surefire from doing so. */
class ReleasedApiCheck {
    /**
     * The release's Promise has only a package-private constructor, and package-private superclasses. No user could
     * construct or extend it, or name those classes.
     */
    private static final Set<String> HARMLESS_IN_PROMISE =
            Set.of("java.class.nowAbstract", "java.class.noLongerInheritsFromClass");

    @Test
    void theApiHasOnlyGrownSinceTheRelease() throws Exception {
        String release = Objects.requireNonNull(System.getProperty("gyre.released"), "Run .ci/compatibility.");

        assertThat(Api.builtIn(Project.ROOT).breaksSince(Api.builtIn(Path.of(release))))
                .filteredOn(broken ->
                        !(broken.type().equals("dev.gyre.Promise") && HARMLESS_IN_PROMISE.contains(broken.code())))
                .as("changes that break code written against the release")
                .isEmpty();
    }
}
