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
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;
import org.junit.platform.commons.support.AnnotationSupport;
import org.opentest4j.TestAbortedException;

/** Turns an {@link AsyncTest} into one invocation for each schedule, or joins the invocations of another template. */
final class AsyncTestExtension implements TestTemplateInvocationContextProvider, InvocationInterceptor {
    private static final Duration REAL_STALL = Duration.ofSeconds(10);

    @FunctionalInterface
    private interface Way {
        void run(TestBody body) throws Throwable;
    }

    /** One invocation. The runs of one search share {@code found}, which any thread may set. */
    private record Run(String name, Way way, AtomicBoolean found)
            implements TestTemplateInvocationContext, InvocationInterceptor, ExecutionCondition {
        Run(String name, Way way) {
            this(name, way, new AtomicBoolean());
        }

        @Override
        public String getDisplayName(int index) {
            return name;
        }

        @Override
        public List<Extension> getAdditionalExtensions() {
            return List.of(this);
        }

        // In parallel execution, later schedules are queued before an earlier one fails.
        @Override
        public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
            return found.get()
                    ? ConditionEvaluationResult.disabled("Another schedule has failed")
                    : ConditionEvaluationResult.enabled("No schedule has failed");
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
        return runsOf(context.getRequiredTestMethod()).map(TestTemplateInvocationContext.class::cast);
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
        List<Run> runs = runsOf(method).limit(2).toList();
        if (runs.size() > 1) {
            throw new ExtensionConfigurationException("@AsyncTest cannot run several schedules for each invocation of"
                    + " another test template. Remove @AsyncTest, and call Simulation.explore in the method.");
        }
        runs.get(0).way().run(new TestBody(invocation));
    }

    @Override
    public void interceptTestMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context) {
        throw new ExtensionConfigurationException(
                "@AsyncTest takes the place of @Test. Remove @Test from this method.");
    }

    private static Stream<Run> runsOf(Method method) {
        AsyncTest test =
                AnnotationSupport.findAnnotation(method, AsyncTest.class).orElseThrow();
        if (test.schedules() < 0) {
            throw new ExtensionConfigurationException("@AsyncTest has schedules = " + test.schedules()
                    + ". Give it 1 or more, or leave it out for the default order.");
        }
        if (test.realTime()) {
            if (test.schedules() > 0 || test.seed().length > 0) {
                throw new ExtensionConfigurationException(
                        "@AsyncTest has realTime = true, and no seed can steer the real"
                                + " clock. Remove realTime, or remove schedules and seed.");
            }
            EventLoop.Builder loop = EventLoop.builder().name(method.getName()).stallTimeout(REAL_STALL);
            return Stream.of(new Run("real time", body -> body.runIn(loop::run)));
        }
        if (test.seed().length > 0) {
            return Arrays.stream(test.seed())
                    .mapToObj(seed -> new Run("seed " + seed, body -> body.runIn(task -> Simulation.run(seed, task))));
        }
        if (test.schedules() > 0) {
            return search(test.schedules());
        }
        return Stream.of(new Run("virtual time", body -> body.runIn(Simulation::run)));
    }

    private static Stream<Run> search(int schedules) {
        AtomicBoolean found = new AtomicBoolean();
        return LongStream.rangeClosed(1, schedules)
                .takeWhile(seed -> !found.get())
                .mapToObj(seed -> new Run("seed " + seed, body -> explore(seed, schedules, body, found), found));
    }

    // JUnit lets an invocation run only once, so its steps are recorded as it goes.
    private static void explore(long seed, int schedules, TestBody body, AtomicBoolean found) {
        Trace trace = Trace.ofRunOfUnknownLength();
        try {
            body.runIn(Simulator.seeded(seed, trace)::run);
        } catch (TestAbortedException assumptionFailed) {
            throw assumptionFailed;
        } catch (Throwable failure) {
            found.set(true);
            throw new ScheduleFailure(seed, schedules, failure, "@AsyncTest(seed = " + seed + ")", trace.toString());
        }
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
