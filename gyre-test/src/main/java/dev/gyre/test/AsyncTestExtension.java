package dev.gyre.test;

import dev.gyre.EventLoop;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;
import org.junit.platform.commons.support.AnnotationSupport;

/** Turns an {@link AsyncTest} into one invocation for each schedule, or joins the invocations of another template. */
final class AsyncTestExtension implements TestTemplateInvocationContextProvider, InvocationInterceptor {
    private static final Duration REAL_STALL = Duration.ofSeconds(10);

    @FunctionalInterface
    private interface Way {
        void run(TestBody body) throws Throwable;
    }

    /** One invocation that is no part of a search. */
    private record Run(String name, Way way) implements TestTemplateInvocationContext, InvocationInterceptor {
        @Override
        public String getDisplayName(int index) {
            return name;
        }

        @Override
        public List<Extension> getAdditionalExtensions() {
            return List.of(this);
        }

        @Override
        public void interceptTestTemplateMethod(
                Invocation<@Nullable Void> invocation,
                ReflectiveInvocationContext<Method> call,
                ExtensionContext context)
                throws Throwable {
            way.run(new TestBody(invocation));
        }
    }

    @Override
    public boolean supportsTestTemplate(ExtensionContext context) {
        return !hasAnotherTemplate(context.getRequiredTestMethod());
    }

    @Override
    public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(ExtensionContext context) {
        Method method = context.getRequiredTestMethod();
        AsyncTest test = attributesOf(method);
        return searches(test)
                ? SearchedSchedule.search(test.schedules(), context)
                : runsOf(test, method).map(TestTemplateInvocationContext.class::cast);
    }

    @Override
    public void interceptTestTemplateMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        Method method = context.getRequiredTestMethod();
        if (!hasAnotherTemplate(method)) {
            invocation.proceed();
            return;
        }
        AsyncTest test = attributesOf(method);
        List<Run> runs = runsOf(test, method).toList();
        if (runs.size() > 1 || (searches(test) && test.schedules() > 1)) {
            throw new ExtensionConfigurationException("@AsyncTest cannot run several schedules for each invocation of"
                    + " another test template. Remove @AsyncTest, and call Simulation.explore in the method.");
        }
        if (searches(test)) {
            SearchedSchedule.only(context).interceptTestTemplateMethod(invocation, call, context);
        } else {
            runs.get(0).way().run(new TestBody(invocation));
        }
    }

    @Override
    public void interceptTestMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context) {
        throw new ExtensionConfigurationException(
                "@AsyncTest takes the place of @Test. Remove @Test from this method.");
    }

    private static AsyncTest attributesOf(Method method) {
        AsyncTest test =
                AnnotationSupport.findAnnotation(method, AsyncTest.class).orElseThrow();
        if (test.schedules() < 0) {
            throw new ExtensionConfigurationException("@AsyncTest has schedules = " + test.schedules()
                    + ". Give it 1 or more, or leave it out for the default order.");
        }
        if (test.realTime() && (test.schedules() > 0 || test.seed().length > 0 || test.replay().length > 0)) {
            throw new ExtensionConfigurationException("@AsyncTest has realTime = true, and no seed can steer the real"
                    + " clock. Remove realTime, or remove schedules, seed and replay.");
        }
        return test;
    }

    private static boolean searches(AsyncTest test) {
        return test.schedules() > 0 && test.seed().length == 0 && test.replay().length == 0;
    }

    private static Stream<Run> runsOf(AsyncTest test, Method method) {
        if (test.realTime()) {
            EventLoop.Builder loop = EventLoop.builder().name(method.getName()).stallTimeout(REAL_STALL);
            return Stream.of(new Run("real time", body -> body.runIn(loop::run)));
        }
        if (test.seed().length == 0 && test.replay().length == 0) {
            return Stream.of(new Run("virtual time", body -> body.runIn(Simulation::run)));
        }
        return Stream.concat(
                Arrays.stream(test.seed())
                        .mapToObj(seed ->
                                new Run("seed " + seed, body -> body.runIn(task -> Simulation.run(seed, task)))),
                Arrays.stream(test.replay())
                        .map(schedule -> new Run(
                                "replay " + schedule, body -> body.runIn(task -> Simulation.replay(schedule, task)))));
    }

    private static boolean hasAnotherTemplate(Method method) {
        return hasAnotherTemplate(method, new HashSet<>(Set.of(AsyncTest.class)));
    }

    /** Searches annotations and their own, but not {@link AsyncTest}'s, since one annotation may bring both. */
    private static boolean hasAnotherTemplate(AnnotatedElement element, Set<Class<?>> visited) {
        return Arrays.stream(element.getAnnotations())
                .map(Annotation::annotationType)
                .filter(visited::add)
                .anyMatch(type -> type == TestTemplate.class || hasAnotherTemplate(type, visited));
    }
}
