package dev.gyre.internal.loop;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Things in the order in which they came, of which any may leave at once. A set would need their identity hashes, and
 * making one costs as much as a third of an await. One thread at a time.
 */
public final class Roster<T> {
    private @Nullable Entry newest;

    public Entry add(T member) {
        Entry entry = new Entry(member);
        entry.older = newest;
        if (newest != null) {
            newest.newer = entry;
        }
        newest = entry;
        return entry;
    }

    public boolean isEmpty() {
        return newest == null;
    }

    public List<T> oldestFirst() {
        if (newest == null) {
            return List.of();
        }
        List<T> all = new ArrayList<>();
        for (Entry entry = newest; entry != null; entry = entry.older) {
            all.add(entry.member);
        }
        Collections.reverse(all);
        return all;
    }

    /** One member's place. */
    public final class Entry {
        private final T member;
        private @Nullable Entry older;
        private @Nullable Entry newer;

        private Entry(T member) {
            this.member = member;
        }

        /** Does nothing the second time. */
        public void leave() {
            if (older != null) {
                older.newer = newer;
            }
            if (newer != null) {
                newer.older = older;
            } else if (newest == this) {
                newest = older;
            }
            older = null;
            newer = null;
        }
    }
}
