package dev.gyre;

import org.jspecify.annotations.Nullable;

/**
 * Anything that can settle a deferred: a promise of another library, or the executor of {@link Promise#create}.
 *
 * @param <T> the value
 */
@FunctionalInterface
public interface Thenable<T extends @Nullable Object> {
    /**
     * Arranges for {@code deferred} to be settled, now or later, from any thread. A throw rejects it, unless it has
     * been settled already.
     */
    void subscribe(Deferred<T> deferred) throws Exception;
}
