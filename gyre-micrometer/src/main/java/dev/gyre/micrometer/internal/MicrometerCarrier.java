package dev.gyre.micrometer.internal;

import dev.gyre.internal.registry.AllLoops;
import dev.gyre.spi.ContextCarrier;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Carries the value of each accessor in Micrometer's global registry, and clears those that had none.
 *
 * <p>It does what a {@code ContextSnapshot} with {@code clearMissing} does, but with no hash map for each handler, and
 * an accessor that throws does not leave the others' values on a shared thread.
 */
public final class MicrometerCarrier implements ContextCarrier {
    private final List<ThreadLocalAccessor<?>> registered;

    /** Called by the service loader, before the first loop is made. */
    public MicrometerCarrier() {
        ContextRegistry registry = ContextRegistry.getInstance();
        UsualAccessors.addTo(registry);
        registered = registry.getThreadLocalAccessors();
        if (UsualAccessors.isPresent("io.micrometer.core.instrument.MeterRegistry")) {
            // So that totals include the loops that are older than their meters.
            AllLoops.startListing();
        }
    }

    @Override
    public Runnable capture(Runnable work) {
        Object[] accessors = registered.toArray();
        @Nullable Object[] values = new Object[accessors.length];
        for (int i = 0; i < accessors.length; i++) {
            values[i] = ((ThreadLocalAccessor<?>) accessors[i]).getValue();
        }
        return () -> run(work, accessors, values, 0);
    }

    @SuppressWarnings("unchecked") // each value goes back to the accessor that gave it
    private static void run(Runnable work, Object[] accessors, @Nullable Object[] values, int index) {
        if (index == accessors.length) {
            work.run();
            return;
        }
        ThreadLocalAccessor<Object> accessor = (ThreadLocalAccessor<Object>) accessors[index];
        Object found = accessor.getValue();
        Object value = values[index];
        if (accessors[index] instanceof MdcAccessor mdc) {
            mdc.replace((Map<String, String>) value);
        } else if (value != null) {
            accessor.setValue(value);
        } else {
            accessor.setValue();
        }
        try {
            run(work, accessors, values, index + 1);
        } finally {
            if (found != null) {
                accessor.restore(found);
            } else {
                accessor.restore();
            }
        }
    }
}
