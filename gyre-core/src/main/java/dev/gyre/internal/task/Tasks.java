package dev.gyre.internal.task;

import dev.gyre.Promise;
import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.loop.CurrentLoop;
import dev.gyre.internal.loop.LazySet;
import dev.gyre.internal.loop.Loop;
import dev.gyre.internal.promise.PromiseLoop;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** The tasks of one loop. Its holder writes the list; any thread may count or read it, and may then miss a change. */
public final class Tasks {
    private static final int MIN_CAPACITY = 4;
    private static final int RETAINED_CAPACITY = 1 << 12;

    public final PromiseLoop loop;
    public final Switcher switcher;
    public final BlockingCalls blocking;

    /** The tasks whose scope or timeout waits for a cancelled {@code map}. */
    public final Set<Task> awaitingMaps = new LazySet<>();

    /** The tasks that wait at a gate. Any thread may read it. */
    public final Map<Task, GateLedger.Visit> atGates = new ConcurrentHashMap<>();

    /** The permits that tasks hold. */
    public final Set<GateLedger.Visit> inGates = new LazySet<>();

    /**
     * Set by a caller of {@code drain}. Tasks that were sent before that are still taken, until {@link #isDraining}.
     */
    public volatile boolean isDrainRequested;

    public boolean isDraining;
    int offLoop;

    private @Nullable Task[] tasks = new Task[MIN_CAPACITY];
    private int size;
    private long added;
    private long lastOld;
    private long oldEnded;

    public Tasks(PromiseLoop loop) {
        this.loop = loop;
        this.switcher = new Switcher(loop);
        this.blocking = new BlockingCalls(loop);
    }

    /** Starts a task that belongs to the loop. Any thread. */
    public <T extends @Nullable Object> Promise<T> start(@Nullable String name, Callable<?> body) {
        Task task = Task.of(this, name, body);
        return loop.isHeldByCaller() ? loop.<T>start(task) : this.<T>startFromElsewhere(task);
    }

    private <T extends @Nullable Object> Promise<T> startFromElsewhere(Task task) {
        Loop senders = CurrentLoop.find();
        Loop.Group group = loop.settings.group();
        boolean isOfFamily = senders == loop || (senders != null && group != null && senders.settings.group() == group);
        task.isFromOutside =
                !isOfFamily || senders == null || !(senders.isHeldByCaller() || BlockingBody.current() != null);
        if (task.isFromOutside && isDrainRequested && !loop.isClosing()) {
            task.refuse(refusal());
            return task.<T>typed();
        }
        Promise<T> promise = loop.<T>start(task);
        if (group != null && isDrainRequested) {
            group.lateTasks.incrementAndGet();
        }
        return promise;
    }

    /** Says whether any thread runs blocking code for the loop. */
    public boolean isAnyBlocking() {
        return offLoop > 0 || !blocking.isEmpty();
    }

    /** Counts the tasks ever started. */
    public long added() {
        return added;
    }

    /** Counts the first {@code count} tasks ever started as old. */
    public void markOld(long count) {
        lastOld = Math.max(lastOld, count);
    }

    /** Counts the tasks that have ended after being marked as old. */
    public long oldEnded() {
        return oldEnded;
    }

    Rejection refusal() {
        return Rejection.refusal(
                new RejectedExecutionException("This task was not started, because drain() has been called on " + loop
                        + ". Stop sending it work before that, or use another loop."));
    }

    void add(Task task) {
        if (size == tasks.length) {
            tasks = Arrays.copyOf(tasks, size * 2);
        }
        task.serial = ++added;
        task.slot = size;
        tasks[size++] = task;
    }

    void remove(Task task) {
        int hole = task.slot;
        if (hole < 0) {
            return;
        }
        Task last = tasks[--size];
        tasks[size] = null;
        if (last != null && last != task) {
            tasks[hole] = last;
            last.slot = hole;
        }
        task.slot = -1;
        if (task.serial <= lastOld) {
            oldEnded++;
        }
        if (tasks.length > RETAINED_CAPACITY && size < tasks.length / 8) {
            tasks = Arrays.copyOf(tasks, tasks.length / 2);
        }
    }

    public int size() {
        return size;
    }

    public List<Task> oldestFirst() {
        return size == 0
                ? List.of()
                : Arrays.stream(tasks)
                        .filter(Objects::nonNull)
                        .sorted(Comparator.comparingLong(task -> task.serial))
                        .toList();
    }
}
