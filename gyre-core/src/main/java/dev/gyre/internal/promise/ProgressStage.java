package dev.gyre.internal.promise;

import dev.gyre.CheckedFunction;
import org.jspecify.annotations.Nullable;

/** A stage with a third handler, which maps its source's progress updates. */
public final class ProgressStage extends Stage {
    private @Nullable CheckedFunction<Object, ?> onProgress;

    public ProgressStage(
            PromiseLoop loop,
            @Nullable CheckedFunction<?, ?> onFulfilled,
            @Nullable CheckedFunction<?, ?> onRejected,
            CheckedFunction<Object, ?> onProgress) {
        super(loop, onFulfilled, onRejected, false);
        this.onProgress = loop.inContext(onProgress);
    }

    @Override
    @Nullable
    Cell relay(Object update) {
        CheckedFunction<Object, ?> mapping = onProgress;
        if (mapping != null) {
            loop.soon(() -> Progress.publish(this, fulfilment(mapping.apply(valueOf(update)))));
        }
        return null;
    }

    @Override
    protected void cleanUp() {
        super.cleanUp();
        onProgress = null;
    }
}
