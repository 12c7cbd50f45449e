package dev.gyre.internal.compose;

import dev.gyre.EventLoop;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Delayed;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A loop as a {@link ScheduledExecutorService}, on the public API alone. Shutting down follows the JDK's scheduled
 * pool: delayed jobs still run, and periodic ones stop. It never interrupts, since the thread is the loop's.
 */
public final class LoopExecutor extends AbstractExecutorService implements ScheduledExecutorService {
    private enum Repeat {
        NEVER,
        AT_FIXED_RATE,
        WITH_FIXED_DELAY
    }

    /** About 146 years: longer delays are cut to this, so that differences of times cannot overflow. */
    private static final long LONGEST_DELAY = Long.MAX_VALUE / 2;

    private final EventLoop loop;
    private final BooleanSupplier loopIsClosed;
    private final CountDownLatch terminated = new CountDownLatch(1);

    // Guarded by this.
    private final Set<Job<?>> jobs = new LinkedHashSet<>();
    private boolean shutDown;

    public LoopExecutor(EventLoop loop, BooleanSupplier loopIsClosed) {
        this.loop = loop;
        this.loopIsClosed = loopIsClosed;
    }

    @Override
    public void execute(Runnable command) {
        Job<?> job = new Job<>(Executors.callable(command), Repeat.NEVER, 0, command);
        var unused = accept(job, 0);
    }

    @Override
    public Future<?> submit(Runnable task) {
        return schedule(task, 0, TimeUnit.NANOSECONDS);
    }

    @Override
    public <V extends @Nullable Object> Future<V> submit(Runnable task, V result) {
        return submit(Executors.<V>callable(task, result));
    }

    @Override
    public <V extends @Nullable Object> Future<V> submit(Callable<V> task) {
        return schedule(task, 0, TimeUnit.NANOSECONDS);
    }

    @Override
    protected <V extends @Nullable Object> RunnableFuture<V> newTaskFor(Callable<V> callable) {
        // For invokeAll, invokeAny and a completion service, which cancel with an interrupt.
        return new Job<V>(callable, Repeat.NEVER, 0, null);
    }

    @Override
    protected <V extends @Nullable Object> RunnableFuture<V> newTaskFor(Runnable runnable, V value) {
        return newTaskFor(Executors.<V>callable(runnable, value));
    }

    @Override
    public ScheduledFuture<?> schedule(Runnable command, long delay, TimeUnit unit) {
        return schedule(Executors.callable(command), delay, unit);
    }

    @Override
    public <V extends @Nullable Object> ScheduledFuture<V> schedule(Callable<V> callable, long delay, TimeUnit unit) {
        return accept(new Job<V>(callable, Repeat.NEVER, 0, null), unit.toNanos(delay));
    }

    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(Runnable command, long initialDelay, long period, TimeUnit unit) {
        return accept(periodic(command, Repeat.AT_FIXED_RATE, unit.toNanos(period)), unit.toNanos(initialDelay));
    }

    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(Runnable command, long initialDelay, long delay, TimeUnit unit) {
        return accept(periodic(command, Repeat.WITH_FIXED_DELAY, unit.toNanos(delay)), unit.toNanos(initialDelay));
    }

    @Override
    public void shutdown() {
        for (Job<?> job : stopAccepting()) {
            if (job.repeat != Repeat.NEVER) {
                job.cancel(false);
            }
        }
    }

    @Override
    public List<Runnable> shutdownNow() {
        List<Runnable> neverRun = new ArrayList<>();
        for (Job<?> job : stopAccepting()) {
            if (!job.isRunning && job.cancel(false)) {
                neverRun.add(job.executed == null ? job : job.executed);
            } else if (job.repeat != Repeat.NEVER) {
                job.cancel(false);
            }
        }
        return neverRun;
    }

    @Override
    public synchronized boolean isShutdown() {
        return shutDown || loopIsClosed.getAsBoolean();
    }

    @Override
    public boolean isTerminated() {
        return terminated.getCount() == 0 || loopIsClosed.getAsBoolean();
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
        CompletableFuture<Object> open = whileOpen();
        var unused = open.exceptionally(closed -> {
            terminated.countDown();
            return closed;
        });
        try {
            return terminated.await(timeout, unit);
        } finally {
            open.complete(this);
        }
    }

    /** Gives a future that only the closing of the loop settles. It also tells the watchdog who is waiting. */
    private CompletableFuture<Object> whileOpen() {
        return loop.deferred().promise().toCompletableFuture();
    }

    private Job<?> periodic(Runnable command, Repeat repeat, long period) {
        if (period <= 0) {
            throw new IllegalArgumentException("The period is " + period + " ns. Pass a positive one.");
        }
        return new Job<>(Executors.callable(command), repeat, Math.min(period, LONGEST_DELAY), null);
    }

    private <V extends @Nullable Object> Job<V> accept(Job<V> job, long delay) {
        synchronized (this) {
            if (isShutdown()) {
                throw new RejectedExecutionException(
                        "This executor has been shut down, or " + loop + " is closed. Use one that is running.");
            }
            jobs.add(job);
        }
        job.runAt(loop.nanoTime() + Math.min(Math.max(0, delay), LONGEST_DELAY), delay <= 0);
        if (job.refusal instanceof RejectedExecutionException closing) {
            throw closing;
        }
        return job;
    }

    private synchronized List<Job<?>> stopAccepting() {
        shutDown = true;
        forget(null);
        return List.copyOf(jobs);
    }

    private synchronized void forget(@Nullable Job<?> job) {
        jobs.remove(job);
        if (shutDown && jobs.isEmpty()) {
            terminated.countDown();
        }
    }

    private final class Job<V extends @Nullable Object> extends FutureTask<V> implements ScheduledFuture<V> {
        final Repeat repeat;

        /** What {@code execute} was given. No one holds this future then, so a failure is the loop's to report. */
        final @Nullable Runnable executed;

        private final long period;

        // Written by the thread that schedules a run, and then by the loop; read by any.
        volatile boolean isRunning;
        volatile @Nullable Throwable refusal;
        private volatile long due;
        private volatile @Nullable Promise<?> nextRun;

        private @Nullable Throwable failure;

        Job(Callable<V> callable, Repeat repeat, long period, @Nullable Runnable executed) {
            super(Objects.requireNonNull(callable, "callable"));
            this.repeat = repeat;
            this.period = period;
            this.executed = executed;
        }

        void runAt(long time, boolean atOnce) {
            due = time;
            Promise<?> run = atOnce
                    ? loop.submit(this::runOnce)
                    : loop.schedule(Duration.ofNanos(time - loop.nanoTime()), this::runOnce);
            keep(run);
            // A future gives the outcome even if the loop closes first, as a handler would not.
            var unused = run.toCompletableFuture().whenComplete((none, thrown) -> {
                if (thrown != null) {
                    refusal = thrown;
                    cancel(false);
                    if (executed instanceof Future<?> invoked) {
                        invoked.cancel(false);
                    }
                }
            });
        }

        @Override
        public boolean cancel(boolean mayInterruptIfRunning) {
            return super.cancel(false);
        }

        @Override
        public V get() throws InterruptedException, ExecutionException {
            CompletableFuture<Object> open = whileOpen();
            // Those of invokeAny run inside a wrapper, so that cancelling it does not reach them.
            var unused = open.exceptionally(closed -> cancel(false));
            try {
                return super.get();
            } finally {
                open.complete(this);
            }
        }

        @Override
        public long getDelay(TimeUnit unit) {
            return unit.convert(due - loop.nanoTime(), TimeUnit.NANOSECONDS);
        }

        @Override
        public int compareTo(Delayed other) {
            return other instanceof Job<?> job
                    ? Long.signum(due - job.due)
                    : Long.compare(getDelay(TimeUnit.NANOSECONDS), other.getDelay(TimeUnit.NANOSECONDS));
        }

        @Override
        protected void setException(Throwable thrown) {
            failure = thrown;
            super.setException(thrown);
        }

        @Override
        protected void done() {
            Promise<?> wait = nextRun;
            if (wait != null && isCancelled()) {
                wait.cancel();
            }
            if (!isRunning) {
                forget(this);
            }
        }

        private void runOnce() {
            isRunning = true;
            // The thread is the loop's: the job neither meets its interrupt, nor leaves it one.
            boolean wasInterrupted = Thread.interrupted();
            if (repeat == Repeat.NEVER) {
                run();
            } else if (runAndReset()) {
                runAt(period + (repeat == Repeat.AT_FIXED_RATE ? due : loop.nanoTime()), false);
            }
            Thread.interrupted();
            if (wasInterrupted) {
                Thread.currentThread().interrupt();
            }
            isRunning = false;
            if (isDone()) {
                forget(this);
            }
            if (executed != null && failure != null) {
                Promise.rejected(failure).done();
            }
        }

        // The first run may have happened, and scheduled the second, before its own promise gets here.
        private void keep(Promise<?> run) {
            synchronized (LoopExecutor.this) {
                if (run.state() == Promise.State.PENDING && (nextRun == null || isRunning)) {
                    nextRun = run;
                }
            }
            if (isDone()) {
                run.cancel();
            }
        }
    }
}
