package dev.gyre.internal.loop;

import java.util.List;
import java.util.Set;

/** A set that any thread may use, and that takes no lock to say that it is empty. */
public final class SharedSet<T> {
    // Both are written under this object's lock.
    private final Set<T> members = new LazySet<>();
    private volatile boolean hasMembers;

    public synchronized void add(T member) {
        members.add(member);
        hasMembers = true;
    }

    /** Gives true to one caller only. */
    public synchronized boolean remove(T member) {
        boolean removed = members.remove(member);
        hasMembers = !members.isEmpty();
        return removed;
    }

    public boolean isEmpty() {
        return !hasMembers;
    }

    public List<T> oldestFirst() {
        if (!hasMembers) {
            return List.of();
        }
        synchronized (this) {
            return List.copyOf(members);
        }
    }
}
