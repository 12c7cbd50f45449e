package dev.gyre.test;

import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.search.Trial;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance.Lifecycle;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.HierarchyTraversalMode;
import org.junit.platform.commons.support.ModifierSupport;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * Runs an {@link AsyncTest} method again, on a new instance and between its {@code @BeforeEach} and {@code @AfterEach}
 * methods. JUnit runs an invocation only once. More invocations would not do: the failure must be that of the one
 * which found it, or a build that reruns failed tests would take it for flaky. For the test's thread.
 */
final class FreshInstances implements Trial {
    private final ExtensionContext context;
    private final List<Class<?>> outermostFirst;

    private FreshInstances(ExtensionContext context) {
        this.context = context;
        this.outermostFirst = classesOf(context);
    }

    /** Gives null if only JUnit can set the test up, because an extension has a hand in that. */
    static @Nullable FreshInstances of(ExtensionContext context) {
        Method method = context.getRequiredTestMethod();
        boolean isPlain = context.getTestInstanceLifecycle().orElse(Lifecycle.PER_METHOD) == Lifecycle.PER_METHOD
                && !context.getConfigurationParameter("junit.jupiter.extensions.autodetection.enabled")
                        .map(Boolean::parseBoolean)
                        .orElse(false)
                && !hasExtension(method)
                && Arrays.stream(method.getParameters()).noneMatch(FreshInstances::hasExtension)
                && classesOf(context).stream().allMatch(FreshInstances::isPlain);
        return isPlain ? new FreshInstances(context) : null;
    }

    @Override
    public @Nullable Throwable failureIn(Simulator simulator) {
        List<Object> instances = new ArrayList<>();
        Throwable failure = null;
        try {
            for (Class<?> type : outermostFirst) {
                instances.add(construct(type, instances.isEmpty() ? null : instances.get(instances.size() - 1)));
            }
            for (Object instance : instances) {
                methodsOf(instance, BeforeEach.class, HierarchyTraversalMode.TOP_DOWN)
                        .forEach(method -> invoke(method, instance));
            }
            Object innermost = instances.get(instances.size() - 1);
            new TestBody(() -> invoke(context.getRequiredTestMethod(), innermost)).runIn(simulator::run);
        } catch (Throwable thrown) {
            failure = thrown;
        }
        for (int i = instances.size() - 1; i >= 0; i--) {
            for (Method method : methodsOf(instances.get(i), AfterEach.class, HierarchyTraversalMode.BOTTOM_UP)) {
                try {
                    invoke(method, instances.get(i));
                } catch (Throwable thrown) {
                    failure = failure != null ? failure : thrown;
                }
            }
        }
        return failure;
    }

    private Object construct(Class<?> type, @Nullable Object outer) {
        Constructor<?> constructor = Arrays.stream(type.getDeclaredConstructors())
                .filter(each -> !each.isSynthetic())
                .findFirst()
                .orElseThrow();
        return context.getExecutableInvoker().invoke(constructor, outer);
    }

    private @Nullable Object invoke(Method method, Object instance) {
        return context.getExecutableInvoker().invoke(method, instance);
    }

    private static List<Method> methodsOf(
            Object instance, Class<? extends Annotation> marked, HierarchyTraversalMode order) {
        return AnnotationSupport.findAnnotatedMethods(instance.getClass(), marked, order);
    }

    private static List<Class<?>> classesOf(ExtensionContext context) {
        List<Class<?>> classes = new ArrayList<>(context.getEnclosingTestClasses());
        classes.add(context.getRequiredTestClass());
        return classes;
    }

    private static boolean isPlain(Class<?> type) {
        return !hasExtension(type)
                && ReflectionSupport.findFields(type, field -> true, HierarchyTraversalMode.TOP_DOWN).stream()
                        .noneMatch(field -> hasExtension(field)
                                || AnnotationSupport.isAnnotated(field, RegisterExtension.class)
                                || (ModifierSupport.isNotStatic(field) && hasJupiterAnnotation(field)));
    }

    private static boolean hasExtension(AnnotatedElement element) {
        return AnnotationSupport.findRepeatableAnnotations(element, ExtendWith.class).stream()
                .flatMap(with -> Stream.of(with.value()))
                // A condition, such as that of @EnabledOnOs, sets nothing up.
                .anyMatch(type -> type != AsyncTestExtension.class
                        && !type.getName().startsWith("org.junit.jupiter.api.condition."));
    }

    /** Such as {@code @TempDir} and {@code @AutoClose}, whose extensions are built in. */
    private static boolean hasJupiterAnnotation(AnnotatedElement field) {
        return Arrays.stream(field.getAnnotations())
                .anyMatch(annotation -> annotation.annotationType().getName().startsWith("org.junit.jupiter."));
    }
}
