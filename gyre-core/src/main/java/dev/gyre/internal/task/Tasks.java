package dev.gyre.internal.task;

import dev.gyre.internal.promise.PromiseLoop;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The tasks of one loop. Its holder writes the list; any thread may count or read it, and may then miss a change. */
public final class Tasks {
    private static final int MIN_CAPACITY = 4;
    private static final int RETAINED_CAPACITY = 1 << 12;

    public final PromiseLoop loop;
    public final Switcher switcher;
    public final BlockingCalls blocking;

    private @Nullable Task[] tasks = new Task[MIN_CAPACITY];
    private int size;
    private long added;

    public Tasks(PromiseLoop loop) {
        this.loop = loop;
        this.switcher = new Switcher(loop);
        this.blocking = new BlockingCalls(loop);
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
