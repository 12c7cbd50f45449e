package dev.gyre.test;

import dev.gyre.CheckedConsumer;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.http.Transport.Receiver;
import dev.gyre.http.internal.HttpRules;
import dev.gyre.test.internal.run.Simulator;
import dev.gyre.test.internal.schedule.Mishap;
import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Plays one {@link Reply}, as a series of handlers on the loop that made the request. */
final class FakeExchange {
    private static final String BY_DESIGN = ", by an unreliable FakeHttp";

    private final FakeHttp server;
    private final HttpRequest head;
    private final Receiver receiver;
    private final EventLoop loop = EventLoop.current();
    private final @Nullable Simulator simulator = Simulator.of(loop);

    // Any thread. Whoever writes one of these then reads the other.
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile @Nullable Promise<?> awaited;

    FakeExchange(FakeHttp server, HttpRequest head, Receiver receiver) {
        this.server = server;
        this.head = head;
        this.receiver = receiver;
    }

    void start() {
        if (simulator != null) {
            simulator.onFakeExchange();
        }
        BodySubscriber<byte[]> body = BodySubscribers.ofByteArray();
        try {
            head.bodyPublisher().orElseGet(HttpRequest.BodyPublishers::noBody).subscribe(new Upload(body));
        } catch (RuntimeException unreadable) {
            fail(unreadable);
            return;
        }
        // Most bodies are there at once, and such a request is on record even if it is cancelled in this very step.
        CompletableFuture<byte[]> whole = body.getBody().toCompletableFuture();
        if (whole.isDone() && !whole.isCompletedExceptionally()) {
            route(whole.join());
        } else {
            after(Promise.from(whole), this::route);
        }
    }

    /** Ends the exchange, in whatever state. Any thread. */
    void close() {
        if (closed.compareAndSet(false, true)) {
            server.onExchangeClosed();
        }
        Promise<?> pending = awaited;
        if (pending != null) {
            pending.cancel();
        }
    }

    private void route(byte[] body) {
        FakeHttp.Request request = new FakeHttp.Request(head, body, Duration.ofNanos(loop.nanoTime()));
        Mishap mishap = simulator != null && server.isUnreliable()
                ? simulator.faults().mishapOf(request.toString())
                : Mishap.NONE;
        if (mishap == Mishap.REFUSED || mishap == Mishap.REQUEST_STALLS) {
            travel(request, spoil(Reply.stall(), mishap));
            return;
        }
        Route route = server.receive(request);
        if (route == null) {
            String explanation = server.explainUnexpected(request);
            failSimulation(new AssertionError(explanation));
            fail(new IOException(explanation));
        } else {
            after(route.replyTo(request), reply -> {
                if (simulator != null) {
                    simulator.faults().onOutside(() -> request + " was served");
                }
                delay(request, spoil(reply, mishap));
            });
        }
    }

    /** Gives what the client sees of {@code reply}. */
    private Reply spoil(Reply reply, Mishap mishap) {
        return switch (mishap) {
            case NONE -> reply;
            case REFUSED -> reply.lost(injected(new ConnectException("Connection refused" + BY_DESIGN)));
            case REPLY_LOST -> reply.lost(injected(new IOException("Connection reset" + BY_DESIGN)));
            case REPLY_CUT -> reply.cut(head, injected(new IOException("Connection reset" + BY_DESIGN)));
            case REPLY_STALLS, REQUEST_STALLS -> reply.lost(null);
        };
    }

    private IOException injected(IOException failure) {
        if (simulator != null) {
            simulator.faults().onInjected(failure);
        }
        return failure;
    }

    private void delay(FakeHttp.Request request, Reply reply) {
        if (reply.timing.delay().isZero()) {
            travel(request, reply);
        } else {
            after(loop.delay(reply.timing.delay()), delayed -> travel(request, reply));
        }
    }

    private void travel(FakeHttp.Request request, Reply reply) {
        String name = "the reply to " + request;
        after(Simulator.latency(loop, reply.timing.latency(), name, name + " is due"), arrived -> respond(reply));
    }

    private void respond(Reply reply) {
        Reply.Response response = reply.response;
        if (response == null) {
            end(reply);
            return;
        }
        int status = response.status();
        receiver.head(status, response.headers(), HttpClient.Version.HTTP_1_1);
        send(reply, HttpRules.hasBody(head, status) ? response.body() : new byte[0], 0);
    }

    private void send(Reply reply, byte[] body, int from) {
        if (from == body.length) {
            end(reply);
            return;
        }
        int to = from + Math.min(body.length - from, reply.timing.pieceSize());
        Duration gap = reply.timing.gap();
        // With no gap, no timer: one that is due already must not come between the head and the body.
        after(gap.isZero() ? loop.submit(() -> {}) : loop.delay(gap), due -> {
            List<ByteBuffer> piece = List.of(ByteBuffer.wrap(Arrays.copyOfRange(body, from, to)));
            if (to < body.length) {
                receiver.data(piece, () -> send(reply, body, to));
            } else {
                receiver.data(piece, () -> {});
                end(reply);
            }
        });
    }

    private void end(Reply reply) {
        IOException failure = reply.ending.failure();
        if (failure != null) {
            fail(failure);
        } else if (reply.ending.whole()) {
            close();
            receiver.end();
        }
    }

    private void fail(Throwable cause) {
        close();
        receiver.fail(cause);
    }

    private void failSimulation(Error error) {
        if (simulator != null) {
            simulator.fail(error);
        }
    }

    private <T extends @Nullable Object> void after(Promise<T> step, CheckedConsumer<? super T> next) {
        awaited = step;
        if (closed.get()) {
            step.cancel();
        }
        step.thenAccept(value -> {
                    if (!closed.get()) {
                        next.accept(value);
                    }
                })
                .otherwise(this::onFailedStep)
                .ignore();
    }

    private @Nullable Void onFailedStep(Throwable cause) {
        if (cause instanceof Error error) {
            failSimulation(error);
        }
        // A cancellation comes of an abort or a closing loop, and Http has its own word for both.
        if (!(cause instanceof CancellationException)) {
            fail(cause);
        }
        return null;
    }

    /** Feeds a request's body to a subscriber that was made for a response's. */
    private record Upload(BodySubscriber<byte[]> body) implements Flow.Subscriber<ByteBuffer> {
        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            body.onSubscribe(subscription);
        }

        @Override
        public void onNext(ByteBuffer bytes) {
            body.onNext(List.of(bytes));
        }

        @Override
        public void onError(Throwable cause) {
            body.onError(cause);
        }

        @Override
        public void onComplete() {
            body.onComplete();
        }
    }
}
