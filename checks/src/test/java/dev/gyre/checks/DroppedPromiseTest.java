package dev.gyre.checks;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DroppedPromiseTest {
    private static final Set<String> NOT_TO_DROP = Set.of("dev.gyre.Promise", "dev.gyre.stream.AsyncStream");

    @Test
    void everyPublicMethodThatStartsWorkHasItsResultChecked() {
        var unchecked = LayeringTest.GYRE.stream()
                .filter(type -> type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(type -> !type.getPackageName().contains(".internal"))
                .flatMap(type -> type.getMethods().stream())
                .filter(method -> method.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(method -> NOT_TO_DROP.contains(method.getRawReturnType().getName()))
                .filter(method -> !method.isAnnotatedWith("dev.gyre.CheckReturnValue"))
                .map(DroppedPromiseTest::nameOf);

        // A scope waits for its tasks, and the others give a promise that exists already.
        assertThat(unchecked).containsOnly("Scope.async", "Promise.shared", "Promise.onProgress", "Deferred.promise");
    }

    private static String nameOf(JavaMethod method) {
        return method.getOwner().getSimpleName() + "." + method.getName();
    }
}
