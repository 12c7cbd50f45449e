package dev.gyre.spring.internal.mvc;

import dev.gyre.Promise;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.async.DeferredResult;

/** A request as the consumer of a promise: it takes the outcome, or withdraws when it ends without one. */
final class PendingAnswer {
    private final DeferredResult<Object> result = new DeferredResult<>();
    private final CompletableFuture<?> consumer;

    // Written by the server's threads, and read there and on the promise's loop.
    private volatile boolean abandoned;

    PendingAnswer(Promise<?> promise, Function<@Nullable Object, @Nullable Object> toAnswer) {
        consumer = promise.toCompletableFuture();
        result.onTimeout(this::abandon);
        result.onError(clientLeft -> abandon());
        result.onCompletion(this::abandon);
        var unused = consumer.whenComplete((value, failure) -> {
            if (failure == null) {
                result.setResult(toAnswer.apply(value));
            } else {
                fail(failure);
            }
        });
    }

    DeferredResult<Object> result() {
        return result;
    }

    void abandon() {
        abandoned = true;
        consumer.cancel(false);
    }

    private void fail(Throwable failure) {
        // The cancellation that a timeout causes must not take the place of the timeout's own answer.
        if (abandoned && failure instanceof CancellationException) {
            return;
        }
        if (!result.setErrorResult(failure)) {
            LogFactory.getLog("dev.gyre.spring")
                    .error("A controller's promise failed just as its request ended, so no handler saw this.", failure);
        }
    }
}
