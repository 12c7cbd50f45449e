package dev.gyre.micrometer.internal;

import io.micrometer.context.ThreadLocalAccessor;
import io.micrometer.context.integration.Slf4jThreadLocalAccessor;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Micrometer's accessor for the whole MDC, made safe to add to the registry of an application that did not ask for it.
 *
 * <p>Reactor clears each accessor whose key its context lacks. Micrometer's would then wipe the trace id that the
 * accessor of observations has just put in the MDC. So this one clears only for Gyre, or to undo its own value.
 */
final class MdcAccessor implements ThreadLocalAccessor<Map<String, String>> {
    private final ThreadLocalAccessor<Map<String, String>> mdc;

    MdcAccessor() {
        mdc = new Slf4jThreadLocalAccessor();
    }

    @Override
    public Object key() {
        return mdc.key();
    }

    @Override
    public @Nullable Map<String, String> getValue() {
        Map<String, String> entries = mdc.getValue();
        return entries == null || entries.isEmpty() ? null : entries;
    }

    @Override
    public void setValue(Map<String, String> entries) {
        mdc.setValue(entries);
    }

    @Override
    public void setValue() {}

    @Override
    public void restore() {
        clear();
    }

    void clear() {
        mdc.setValue();
    }
}
