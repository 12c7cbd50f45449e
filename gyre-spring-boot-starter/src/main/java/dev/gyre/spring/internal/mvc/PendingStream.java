package dev.gyre.spring.internal.mvc;

import dev.gyre.Promise;
import dev.gyre.spring.internal.stream.OpenStreams;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.async.DeferredResult;

/** Keeps a request open until the task that writes its stream has ended, and cancels that if the request ends first. */
final class PendingStream {
    /** The limit on async requests is for one answer. MVC lifts it for a streamed {@code Flux} too. */
    private static final long NO_TIMEOUT = -1;

    private final DeferredResult<Object> result = new DeferredResult<>(NO_TIMEOUT);
    private final StreamedResponse response;

    // Any thread.
    private final CompletableFuture<Boolean> requestEnded = new CompletableFuture<>();
    private volatile @Nullable Exception cutBy;

    PendingStream(StreamedResponse response) {
        this.response = response;
        result.onTimeout(() -> requestEnded.complete(true));
        result.onError(clientLeft -> requestEnded.complete(true));
        result.onCompletion(() -> requestEnded.complete(true));
    }

    DeferredResult<?> result() {
        return result;
    }

    void follow(Promise<?> writing, OpenStreams open) {
        CompletableFuture<?> written = writing.toCompletableFuture();
        Runnable forget = open.add(reason -> {
            cutBy = reason;
            writing.cancel();
        });
        var unused = written.whenComplete((none, thrown) -> {
            forget.run();
            finish(writing, thrown);
        });
        unused = requestEnded.thenRun(writing::cancel);
    }

    private void finish(Promise<?> writing, @Nullable Throwable thrown) {
        if (thrown == null) {
            result.setResult(null);
            return;
        }
        Exception cut = cutBy;
        boolean cancelledHere = thrown instanceof CancellationException && (cut != null || requestEnded.isDone());
        if (cancelledHere) {
            // This reports a clean-up that has failed, but not a task's mere answer to its cancel.
            writing.done();
            if (cut != null) {
                result.setErrorResult(response.asResult(cut));
            }
        } else if (requestEnded.isDone() || !result.setErrorResult(response.asResult(thrown))) {
            LogFactory.getLog("dev.gyre.spring")
                    .error("A controller's stream failed just as its request ended, so no handler saw this.", thrown);
        }
    }
}
