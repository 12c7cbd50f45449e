package dev.gyre.vertx;

import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublisher;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a publisher's bytes to a request, one buffer at a time. The JDK's publishers read files and streams in the
 * thread that asks them, so they are asked on a worker; all else happens on the request's context.
 */
final class Upload implements Flow.Subscriber<ByteBuffer> {
    private final BodyPublisher body;
    private final long length;
    private final HttpClientRequest request;
    private final Context context;
    private final Consumer<Throwable> onFailure;

    // The context only.
    private Flow.@Nullable Subscription subscription;
    private long written;
    private boolean done;

    Upload(BodyPublisher body, HttpClientRequest request, Context context, Consumer<Throwable> onFailure) {
        this.body = body;
        this.length = body.contentLength();
        this.request = request;
        this.context = context;
        this.onFailure = onFailure;
    }

    @SuppressWarnings("removal") // sendHead's new name, writeHead, is not in Vert.x 5.0.0
    void start() {
        if (length < 0) {
            request.setChunked(true);
        } else {
            request.putHeader("Content-Length", Long.toString(length));
        }
        var unused = VertxVersion.FROM_5_1 ? request.writeHead() : request.sendHead();
        onWorker(() -> body.subscribe(this));
    }

    /** Whether the whole request has been written. */
    boolean isDone() {
        return done;
    }

    void stop() {
        Flow.Subscription current = subscription;
        if (!done && current != null) {
            onWorker(current::cancel);
        }
        done = true;
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        onContext(() -> {
            subscription = given;
            onWorker(done ? given::cancel : () -> given.request(1));
        });
    }

    @Override
    public void onNext(ByteBuffer item) {
        byte[] bytes = new byte[item.remaining()];
        item.duplicate().get(bytes);
        onContext(() -> write(bytes));
    }

    @Override
    public void onError(Throwable cause) {
        onContext(() -> onFailure.accept(cause));
    }

    @Override
    public void onComplete() {
        onContext(() -> {
            if (written < length) {
                failLength("fewer");
            } else if (!done) {
                done = true;
                request.end();
            }
        });
    }

    private void write(byte[] bytes) {
        Flow.Subscription current = subscription;
        if (done || current == null) {
            return;
        }
        written += bytes.length;
        if (length >= 0 && written > length) {
            failLength("more"); // Vert.x would send them, and the server would take them for another request
            return;
        }
        request.write(Buffer.buffer(bytes)).onSuccess(nothing -> onWorker(() -> current.request(1)));
    }

    private void failLength(String comparison) {
        onFailure.accept(
                new IOException("The request body has " + comparison + " bytes than the " + length + " it declared."));
    }

    private void onWorker(Runnable step) {
        context.executeBlocking(
                        () -> {
                            step.run();
                            return true;
                        },
                        /* ordered= */ false)
                .onFailure(onFailure::accept);
    }

    private void onContext(Runnable step) {
        try {
            context.runOnContext(nothing -> {
                try {
                    step.run();
                } catch (RuntimeException e) {
                    onFailure.accept(e);
                }
            });
        } catch (RejectedExecutionException vertxIsClosed) {
            // which has failed the request already
        }
    }
}
