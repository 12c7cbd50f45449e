package dev.gyre.reactor.internal;

import dev.gyre.Deferred;
import dev.gyre.Promise;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Settles a promise from a {@code Mono}. A signal that comes too late for the promise goes to Reactor's hooks. */
public final class MonoSubscriber<T> implements CoreSubscriber<T> {
    private static final Subscription CANCELLED = Operators.cancelledSubscription();
    private static final Subscription ENDED = Operators.emptySubscription();
    private static final int MOST_CAUSES = 64;

    private final Context context = SubscriberContext.current();

    /** The outcome goes through a deferred, since only that tells whether a cancel came first. */
    private final Deferred<@Nullable T> deferred = Deferred.<@Nullable T>create();

    /** Followed by the loop, which thereby waits for the {@code Mono}, sees no stall, and cancels it on closing. */
    private final CompletableFuture<@Nullable T> underWay = new CompletableFuture<>();

    // Any thread: null, then the subscription, then CANCELLED or ENDED.
    private final AtomicReference<@Nullable Subscription> subscription = new AtomicReference<>();

    private MonoSubscriber() {}

    public static <T> Promise<@Nullable T> subscribeTo(Mono<? extends T> mono) {
        return new MonoSubscriber<T>().start(mono);
    }

    private Promise<@Nullable T> start(Mono<? extends T> mono) {
        Promise<@Nullable T> followed = Promise.<@Nullable T>from(underWay);
        var unused = underWay.whenComplete((none, cancellation) -> {
            if (cancellation != null) {
                deferred.adopt(followed);
            }
        });
        deferred.onCancel(this::cancel);
        if (!underWay.isDone()) {
            try {
                mono.contextCapture().subscribe(this);
            } catch (Throwable fatalToReactor) {
                onError(fatalToReactor);
            }
        }
        return deferred.promise();
    }

    @Override
    public Context currentContext() {
        return context;
    }

    @Override
    public void onSubscribe(Subscription given) {
        if (subscription.compareAndSet(null, given)) {
            given.request(Long.MAX_VALUE);
        } else {
            given.cancel();
        }
    }

    @Override
    public void onNext(T value) {
        subscription.set(ENDED);
        boolean taken = deferred.resolve(value);
        underWay.complete(null);
        if (!taken) {
            Operators.onDiscard(value, context);
        }
    }

    @Override
    public void onComplete() {
        subscription.set(ENDED);
        deferred.resolve(null);
        underWay.complete(null);
    }

    @Override
    public void onError(Throwable error) {
        boolean wasCancelled = subscription.getAndSet(ENDED) == CANCELLED;
        Throwable reason = Exceptions.unwrap(error);
        if (reason instanceof CancellationException) {
            // By this way it counts as a cancellation, which no one has to look at.
            underWay.completeExceptionally(reason);
            return;
        }
        boolean taken = deferred.reject(reason);
        underWay.complete(null);
        if (!taken && !(wasCancelled && isInterruption(reason))) {
            Operators.onErrorDropped(reason, context);
        }
    }

    private void cancel() {
        underWay.complete(null);
        Subscription active = subscription.getAndSet(CANCELLED);
        if (active != null) {
            active.cancel();
        }
    }

    /** Reactor's schedulers cancel blocking code by interrupting it. */
    static boolean isInterruption(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MOST_CAUSES)
                .anyMatch(cause -> cause instanceof InterruptedException
                        || cause instanceof InterruptedIOException
                        || cause instanceof ClosedByInterruptException);
    }
}
