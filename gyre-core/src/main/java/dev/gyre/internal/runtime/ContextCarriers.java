package dev.gyre.internal.runtime;

import dev.gyre.internal.failure.Log;
import dev.gyre.spi.ContextCarrier;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The {@link ContextCarrier}s on the path, found once. Any thread. */
public final class ContextCarriers {
    private static final List<ContextCarrier> FOUND = find();

    private ContextCarriers() {}

    /** Gives a loop's whole context: the carriers, inside that of its builder. Null if there is neither. */
    public static @Nullable UnaryOperator<Runnable> inside(@Nullable UnaryOperator<Runnable> builders) {
        if (FOUND.isEmpty()) {
            return builders;
        }
        return builders == null ? ContextCarriers::capture : work -> builders.apply(capture(work));
    }

    private static Runnable capture(Runnable work) {
        Runnable wrapped = work;
        for (ContextCarrier carrier : FOUND) {
            wrapped = Objects.requireNonNull(
                    carrier.capture(wrapped),
                    () -> carrier.getClass().getName()
                            + ".capture returned null. Return the Runnable, or a wrapper of it.");
        }
        return wrapped;
    }

    private static List<ContextCarrier> find() {
        List<ContextCarrier> found = new ArrayList<>();
        Iterator<ContextCarrier> providers = ServiceLoader.load(
                        ContextCarrier.class, ContextCarrier.class.getClassLoader())
                .iterator();
        // A loader moves on after most failures, but not after all.
        for (int failures = 0; failures < 16; ) {
            try {
                if (!providers.hasNext()) {
                    break;
                }
                found.add(providers.next());
            } catch (ServiceConfigurationError | LinkageError broken) {
                failures++;
                Log.error(
                        "A ContextCarrier could not be loaded, so its context will not follow tasks. Add the "
                                + "jars that it needs, or take it off the path.",
                        broken);
            }
        }
        return List.copyOf(found);
    }
}
