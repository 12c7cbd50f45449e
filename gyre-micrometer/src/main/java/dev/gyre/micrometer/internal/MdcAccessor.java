package dev.gyre.micrometer.internal;

import io.micrometer.context.ThreadLocalAccessor;
import io.micrometer.context.integration.Slf4jThreadLocalAccessor;
import java.util.AbstractMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Micrometer's accessor for the whole MDC, made safe to add to the registry of an application that did not ask for it.
 *
 * <p>Reactor sets or clears each accessor in turn. Micrometer's would then wipe what an earlier one has just put in the
 * MDC, such as an observation's trace id. So this one takes out only the entries that it has itself put on the thread.
 */
final class MdcAccessor implements ThreadLocalAccessor<Map<String, String>> {
    private final ThreadLocalAccessor<Map<String, String>> mdc = new Slf4jThreadLocalAccessor();
    private final ThreadLocal<Map<String, String>> ownEntries = ThreadLocal.withInitial(Map::of);

    @Override
    public Object key() {
        return mdc.key();
    }

    @Override
    public @Nullable Map<String, String> getValue() {
        Map<String, String> entries = mdc.getValue();
        return entries == null || entries.isEmpty() ? null : new Reading(entries, ownEntries.get());
    }

    @Override
    public void setValue(Map<String, String> entries) {
        Map<String, String> present = mdc.getValue();
        Map<String, String> merged = present == null ? new HashMap<>() : new HashMap<>(present);
        ownEntries.get().forEach(merged::remove);
        // An entry that is there already is another's: a tracer would not put it back while its span stays current.
        Map<String, String> own = new HashMap<>(entries);
        merged.forEach(own::remove);
        merged.putAll(entries);
        set(merged, own);
    }

    @Override
    public void setValue() {
        if (!ownEntries.get().isEmpty()) {
            setValue(Map.of());
        }
    }

    @Override
    public void restore(Map<String, String> found) {
        set(plain(found), found instanceof Reading reading ? reading.own : Map.of());
    }

    @Override
    public void restore() {
        replace(null);
    }

    /** Makes these the whole MDC, as is right for a reading of the whole. */
    void replace(@Nullable Map<String, String> entries) {
        Map<String, String> all = entries == null ? Map.of() : plain(entries);
        set(all, all);
    }

    private void set(Map<String, String> all, Map<String, String> own) {
        if (all.isEmpty()) {
            mdc.setValue();
        } else {
            mdc.setValue(all);
        }
        ownEntries.set(own);
    }

    /** Unwrapped, or each reading would hold the one before it. */
    private static Map<String, String> plain(Map<String, String> entries) {
        return entries instanceof Reading reading ? reading.all : entries;
    }

    /** A copy of a thread's MDC, which also knows the entries that this accessor had put there. */
    private static final class Reading extends AbstractMap<String, String> {
        final Map<String, String> all;
        final Map<String, String> own;

        Reading(Map<String, String> all, Map<String, String> own) {
            this.all = all;
            this.own = own;
        }

        @Override
        public Set<Entry<String, String>> entrySet() {
            return all.entrySet();
        }
    }
}
