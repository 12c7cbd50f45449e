package dev.gyre.reactor.internal;

import dev.gyre.Promise;
import dev.gyre.stream.AsyncStream.Emitter;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Exceptions;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** One task's subscription to a publisher. What the task never takes goes to Reactor's hooks. */
public final class FluxReader<T> implements CoreSubscriber<T> {
    private static final int AHEAD = 16;

    /** Demand is saved up, since a request may cost the publisher a change of threads. */
    private static final int BATCH = AHEAD / 2;

    private final Context context = SubscriberContext.current();

    // Any thread, holding this object's lock, which is not held while Reactor or the loop is called.
    private final Queue<T> items = new ArrayDeque<>();
    private @Nullable Subscription subscription;
    private @Nullable Throwable failure;
    private boolean ended;
    private boolean readerHasLeft;

    /** A future and no deferred, so that the loop knows that it waits for the outside, and sees no stall. */
    private @Nullable CompletableFuture<Boolean> news;

    private FluxReader() {}

    /** Emits what {@code publisher} sends, in the caller's task. */
    public static <T> void read(Publisher<? extends T> publisher, Emitter<T> out) throws Exception {
        FluxReader<T> reader = new FluxReader<>();
        try {
            Flux.from(publisher).contextCapture().subscribe(reader);
            long taken = 0;
            for (T item = reader.next(); item != null; item = reader.next()) {
                out.emit(item);
                if (++taken % BATCH == 0) {
                    reader.subscription().request(BATCH);
                }
            }
        } finally {
            reader.leave();
        }
    }

    @Override
    public Context currentContext() {
        return context;
    }

    @Override
    public void onSubscribe(Subscription given) {
        if (adopt(given)) {
            given.request(AHEAD);
        } else {
            given.cancel();
        }
    }

    @Override
    public void onNext(T item) {
        boolean wanted;
        boolean fits;
        synchronized (this) {
            wanted = !readerHasLeft && !ended;
            fits = wanted && items.size() < AHEAD && items.add(item);
        }
        if (fits) {
            wake();
            return;
        }
        Operators.onDiscard(item, context);
        if (wanted) {
            onError(Exceptions.failWithOverflow("The publisher behind ReactorPromises.stream sent more items than were"
                    + " requested. Give it onBackpressureBuffer or onBackpressureDrop."));
            subscription().cancel();
        }
    }

    @Override
    public void onError(Throwable error) {
        Throwable reason = Exceptions.unwrap(error);
        if (!end(reason)) {
            drop(reason);
        }
    }

    @Override
    public void onComplete() {
        end(null);
    }

    private synchronized boolean adopt(Subscription given) {
        if (subscription != null || readerHasLeft) {
            return false;
        }
        subscription = given;
        return true;
    }

    private synchronized Subscription subscription() {
        return Objects.requireNonNull(subscription);
    }

    private boolean end(@Nullable Throwable reason) {
        synchronized (this) {
            if (ended || readerHasLeft) {
                return false;
            }
            ended = true;
            failure = reason;
        }
        wake();
        return true;
    }

    private void wake() {
        CompletableFuture<Boolean> awaited;
        synchronized (this) {
            awaited = news;
            news = null;
        }
        if (awaited != null) {
            awaited.complete(true);
        }
    }

    /** Gives null at the end. */
    private @Nullable T next() throws Exception {
        while (true) {
            CompletableFuture<Boolean> awaited;
            Throwable reason;
            synchronized (this) {
                if (!items.isEmpty() || (ended && failure == null)) {
                    return items.poll();
                }
                reason = failure;
                failure = null;
                awaited = new CompletableFuture<>();
                news = awaited;
            }
            if (reason instanceof Error error) {
                throw error;
            }
            if (reason != null) {
                throw reason instanceof Exception exception ? exception : Exceptions.propagate(reason);
            }
            Promise.from(awaited).await();
        }
    }

    private void leave() {
        Subscription active;
        List<T> untaken;
        Throwable unreached;
        synchronized (this) {
            readerHasLeft = true;
            active = ended ? null : subscription;
            untaken = List.copyOf(items);
            items.clear();
            unreached = failure;
        }
        if (active != null) {
            active.cancel();
        }
        Operators.onDiscardMultiple(untaken, context);
        if (unreached != null) {
            drop(unreached);
        }
    }

    private void drop(Throwable late) {
        if (!MonoSubscriber.isInterruption(late)) {
            Operators.onErrorDropped(late, context);
        }
    }
}
