package dev.gyre.test;

import dev.gyre.CheckedConsumer;
import dev.gyre.CheckedRunnable;
import dev.gyre.EventLoop;
import dev.gyre.UnhandledRejectionException;
import dev.gyre.test.internal.run.CleanUps;
import dev.gyre.test.internal.run.Simulator;
import java.lang.reflect.UndeclaredThrowableException;
import org.junit.jupiter.api.extension.InvocationInterceptor.Invocation;

/** One call of an {@link AsyncTest} method as a loop's first task, with the checks after it. For the test's thread. */
final class TestBody {
    /** A task that was just started or cancelled is not left over if it ends within this many turns. */
    private static final int LAST_TURNS = 64;

    private final Invocation<?> method;
    private String lastDump = "";

    TestBody(Invocation<?> method) {
        this.method = method;
    }

    void runIn(CheckedConsumer<CheckedRunnable> runner) throws Throwable {
        try {
            runner.accept(this::call);
        } catch (UnhandledRejectionException lost) {
            throw new AssertionError(lost.getMessage() + "\nAt the end of the test method: " + lastDump, lost);
        }
    }

    private void call() throws Exception {
        EventLoop loop = EventLoop.current();
        Simulator simulator = Simulator.of(loop);
        CleanUps cleanUps = simulator == null ? null : simulator.watchCleanUps();
        try {
            method.proceed();
        } catch (Exception | Error failure) {
            throw failure;
        } catch (Throwable neither) {
            throw new UndeclaredThrowableException(neither);
        } finally {
            lastDump = loop.dump();
        }
        while (!otherTasksEnd(loop)) {
            // A test cannot help it that a cancelled task takes time to end, least of all if the search cancelled it.
            if (cleanUps == null || !cleanUps.await()) {
                throw new AssertionError(
                        "The test method returned with a task left over. Await or cancel each task that"
                                + " it starts, or start them in Async.scope.\n" + loop.dump());
            }
        }
    }

    private static boolean otherTasksEnd(EventLoop loop) throws Exception {
        for (int turn = 0; turn < LAST_TURNS && loop.stats().liveTasks() > 1; turn++) {
            loop.idle().await();
        }
        return loop.stats().liveTasks() <= 1;
    }
}
