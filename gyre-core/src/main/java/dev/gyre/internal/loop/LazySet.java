package dev.gyre.internal.loop;

import java.util.AbstractSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * A {@link LinkedHashSet} that is made by the first {@link #add}. Each {@code Async.run} builds a loop, and most of a
 * loop's sets stay empty. One thread at a time.
 */
public final class LazySet<T> extends AbstractSet<T> {
    private Set<T> members = Collections.emptySet();

    @Override
    public boolean add(T member) {
        if (!(members instanceof LinkedHashSet)) {
            members = new LinkedHashSet<>();
        }
        return members.add(member);
    }

    @Override
    public boolean remove(Object member) {
        return members.remove(member);
    }

    @Override
    public boolean contains(Object member) {
        return members.contains(member);
    }

    @Override
    public Iterator<T> iterator() {
        return members.iterator();
    }

    @Override
    public int size() {
        return members.size();
    }
}
