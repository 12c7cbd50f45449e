package dev.gyre.test;

import dev.gyre.test.internal.run.Budget;
import dev.gyre.test.internal.run.Journal;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Course;
import dev.gyre.test.internal.search.Finding;
import dev.gyre.test.internal.search.Inquiry;
import dev.gyre.test.internal.search.Report;
import dev.gyre.test.internal.search.Search;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.opentest4j.TestAbortedException;

/** One invocation of an {@link AsyncTest} that searches. For that invocation's thread. */
final class SearchedSchedule
        implements TestTemplateInvocationContext, InvocationInterceptor, ExecutionCondition, AfterEachCallback {
    private static final String NOT_SHRUNK = "It was not shrunk, because only JUnit can set up a test that has an"
            + " extension, a @TempDir or one instance for its class. Simulation.explore can shrink it.";

    private static final String INTERRUPTED = "It was not shrunk, because the thread was interrupted.";

    /** What the invocations of one search share. Any thread. */
    private static final class Shared {
        final Search search;
        final int asked;
        final boolean canRunAgain;
        final boolean isParallel;
        final AtomicBoolean found = new AtomicBoolean();
        final AtomicInteger begun = new AtomicInteger();

        Shared(int asked, boolean canRunAgain, ExtensionContext context) {
            this.asked = asked;
            search = new Search(asked);
            this.canRunAgain = canRunAgain;
            isParallel = context.getExecutionMode() == ExecutionMode.CONCURRENT
                    && context.getConfigurationParameter("junit.jupiter.execution.parallel.enabled")
                            .map(Boolean::parseBoolean)
                            .orElse(false);
        }
    }

    private final Shared shared;
    private final int number;
    private final long seed;
    private boolean isAlone;

    /** Held back until the test's own {@code @AfterEach} methods have run, so that no two set-ups overlap. */
    private @Nullable Finding finding;

    private SearchedSchedule(Shared shared, int number) {
        this.shared = shared;
        this.number = number;
        // In parallel, what is known by now would be chance, and the search would not repeat.
        this.seed = shared.isParallel ? shared.search.plainSeed(number) : shared.search.seed(number);
    }

    /** Gives the invocations, each made only when the one before has been handed to JUnit. */
    static Stream<TestTemplateInvocationContext> search(int schedules, ExtensionContext context) {
        Shared shared = new Shared(schedules, FreshInstances.canRun(context), context);
        return IntStream.rangeClosed(1, shared.search.schedules())
                .takeWhile(number -> !shared.found.get())
                .mapToObj(number -> new SearchedSchedule(shared, number));
    }

    /** Gives a search of one schedule, which is all that an invocation of another template has room for. */
    static SearchedSchedule only(ExtensionContext context) {
        return new SearchedSchedule(new Shared(1, false, context), 1);
    }

    @Override
    public String getDisplayName(int index) {
        return "seed " + seed;
    }

    @Override
    public List<Extension> getAdditionalExtensions() {
        return List.of(this);
    }

    // In parallel execution, later schedules are queued before an earlier one fails.
    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        isAlone = shared.begun.incrementAndGet() < number && !shared.isParallel;
        return shared.found.get()
                ? ConditionEvaluationResult.disabled("Another schedule has failed")
                : ConditionEvaluationResult.enabled("No schedule has failed");
    }

    @Override
    public void interceptTestTemplateMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context) {
        // A test that cannot be run again has its steps recorded as it goes.
        Journal journal = shared.canRunAgain ? null : Journal.ofRunOfUnknownLength();
        Simulator simulator = new Simulator(Course.ofSeed(seed), Budget.configured(), journal);
        try {
            new TestBody(invocation).runIn(simulator::run);
        } catch (TestAbortedException assumptionFailed) {
            shared.search.onPassed(seed, simulator.course());
            throw assumptionFailed;
        } catch (Throwable failure) {
            shared.found.set(true);
            Finding first = new Finding(shared.search, number, seed, simulator, failure, journal);
            if (failure instanceof InterruptedException) {
                throw failure(first, Inquiry.Result.unshrunk(first, INTERRUPTED), context);
            }
            if (!shared.canRunAgain) {
                throw failure(first, Inquiry.Result.unshrunk(first, NOT_SHRUNK), context);
            }
            finding = first;
            return;
        }
        shared.search.onPassed(seed, simulator.course());
        if (shared.search.passed() == shared.search.schedules()) {
            shared.search.warnIfTooShort(() -> nameOf(context));
        }
    }

    @Override
    public void interceptAfterEachMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        try {
            invocation.proceed();
        } catch (Throwable thrown) {
            if (finding == null) {
                throw thrown;
            }
            // It would otherwise come in front of the failure that is being held back.
            if (thrown != finding.failure()) {
                finding.failure().addSuppressed(thrown);
            }
        }
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (finding == null
                && isAlone
                && shared.search.mayAim(number)
                && context.getExecutionException().isEmpty()) {
            finding = catchUp(context);
        }
        if (finding != null) {
            throw failure(finding, Inquiry.into(finding, new FreshInstances(context), Inquiry.TIME_TO_SHRINK), context);
        }
    }

    /** A tool has rerun this invocation alone, perhaps because it failed on a seed that the earlier ones led to. */
    private @Nullable Finding catchUp(ExtensionContext context) {
        if (!shared.canRunAgain) {
            throw new IllegalStateException("Schedule " + number + " of this search was run alone, and its faults"
                    + " depend on the schedules before it. Run the whole test, or replay the failure as its message"
                    + " says.");
        }
        return new Search(shared.asked).firstFailure(number, new FreshInstances(context));
    }

    private static ScheduleFailure failure(Finding finding, Inquiry.Result result, ExtensionContext context) {
        return new ScheduleFailure(finding, Report.of(finding, result, Report.Style.ANNOTATION, nameOf(context)));
    }

    private static String nameOf(ExtensionContext context) {
        return context.getRequiredTestClass().getSimpleName()
                + '.'
                + context.getRequiredTestMethod().getName();
    }
}
