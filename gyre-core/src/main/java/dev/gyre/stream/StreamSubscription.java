package dev.gyre.stream;

import dev.gyre.Async;
import dev.gyre.Deferred;
import dev.gyre.Promise;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * One subscription to a stream: a task that reads it, and signals the subscriber, so that signals never overlap. It
 * starts without demand, since an end or a failure needs none. Any thread may request or cancel; the fields are guarded
 * by this object's lock, which is not held while the subscriber is called.
 */
final class StreamSubscription<T> implements Flow.Subscription {
    /** Null once the subscription is over. */
    private Flow.@Nullable Subscriber<? super T> subscriber;

    private @Nullable Promise<?> task;
    private @Nullable Deferred<Boolean> demanded;
    private long demand;
    private @Nullable Throwable badRequest;

    private StreamSubscription(Flow.Subscriber<? super T> subscriber) {
        this.subscriber = subscriber;
    }

    static <T> void start(Source<T> source, Flow.Subscriber<? super T> subscriber) {
        StreamSubscription<T> subscription = new StreamSubscription<>(subscriber);
        try {
            subscriber.onSubscribe(subscription);
        } catch (Throwable thrown) {
            subscription.cancel();
            report(thrown);
            return;
        }
        Promise<?> reading = Async.async("stream subscriber", () -> subscription.read(source));
        subscription.adopt(reading);
        // For a task that is refused, or cancelled before it starts. A closed loop would run no handler.
        var unused = reading.toCompletableFuture().whenComplete((ended, thrown) -> subscription.finish(thrown));
    }

    @Override
    public void request(long count) {
        Deferred<Boolean> waiting;
        synchronized (this) {
            if (count < 1) {
                badRequest = new IllegalArgumentException("A non-positive subscription request, of " + count
                        + ", breaks rule 3.9 of Reactive Streams. Request 1 or more.");
            } else {
                demand += Math.min(count, Long.MAX_VALUE - demand);
            }
            waiting = demanded;
            demanded = null;
        }
        if (count < 1) {
            stopReading();
        } else if (waiting != null) {
            waiting.resolve(true);
        }
    }

    @Override
    public void cancel() {
        leave();
        stopReading();
    }

    private void adopt(Promise<?> reading) {
        synchronized (this) {
            task = reading;
            if (isWanted()) {
                return;
            }
        }
        reading.cancel();
    }

    private void stopReading() {
        Promise<?> reading;
        synchronized (this) {
            reading = task;
        }
        if (reading != null) {
            reading.cancel();
        }
    }

    private void read(Source<T> source) {
        Throwable failure = null;
        try {
            if (isWanted()) {
                source.run(this::send);
            }
        } catch (Throwable thrown) {
            failure = thrown;
        }
        finish(failure);
    }

    private boolean send(T item) throws Exception {
        Flow.Subscriber<? super T> receiver = awaitDemand();
        if (receiver == null) {
            return false;
        }
        try {
            receiver.onNext(item);
        } catch (Throwable ofSubscriber) {
            leave();
            throw ofSubscriber;
        }
        return isWanted();
    }

    private Flow.@Nullable Subscriber<? super T> awaitDemand() throws Exception {
        while (true) {
            Deferred<Boolean> call;
            synchronized (this) {
                if (!isWanted()) {
                    return null;
                }
                if (demand > 0) {
                    demand--;
                    return subscriber;
                }
                call = Deferred.create();
                demanded = call;
            }
            call.promise().await();
        }
    }

    private void finish(@Nullable Throwable thrown) {
        Flow.Subscriber<? super T> receiver;
        Throwable refusal;
        synchronized (this) {
            receiver = leave();
            refusal = badRequest;
        }
        if (thrown != null && (receiver == null || refusal != null)) {
            report(thrown);
        }
        Throwable failure = refusal != null ? refusal : thrown;
        try {
            if (receiver != null && failure != null) {
                receiver.onError(failure);
            } else if (receiver != null) {
                receiver.onComplete();
            }
        } catch (Throwable ofSubscriber) {
            report(ofSubscriber);
        }
    }

    private synchronized boolean isWanted() {
        return subscriber != null && badRequest == null;
    }

    /** Ends the subscription, and gives its subscriber unless it had ended already. */
    private synchronized Flow.@Nullable Subscriber<? super T> leave() {
        Flow.Subscriber<? super T> receiver = subscriber;
        subscriber = null;
        return receiver;
    }

    /** Has the loop report what no subscriber can be told. */
    private static void report(Throwable thrown) {
        Verdict verdict = new Verdict();
        verdict.addFailuresIn(thrown);
        Throwable failure = verdict.result();
        if (failure != null) {
            Promise.rejected(failure).done();
        }
    }
}
