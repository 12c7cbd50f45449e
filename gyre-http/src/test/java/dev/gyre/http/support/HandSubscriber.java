package dev.gyre.http.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.http.HttpResponse.BodySubscriber;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;

/** A body subscriber that asks for nothing until the test does, and notes what it is told. */
public final class HandSubscriber implements BodySubscriber<String> {
    public final CompletableFuture<String> result = new CompletableFuture<>();
    public final List<String> pieces = new CopyOnWriteArrayList<>();
    public final List<Object> endings = new CopyOnWriteArrayList<>();
    public volatile Flow.Subscription subscription;

    /** Has its result from the start, as one that hands out a stream does. */
    public static HandSubscriber streaming() {
        HandSubscriber subscriber = new HandSubscriber();
        subscriber.result.complete("a stream");
        return subscriber;
    }

    @Override
    public CompletionStage<String> getBody() {
        return result;
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        subscription = given;
    }

    @Override
    public void onNext(List<ByteBuffer> buffers) {
        buffers.forEach(buffer -> pieces.add(UTF_8.decode(buffer).toString()));
    }

    @Override
    public void onError(Throwable cause) {
        endings.add(cause);
        result.completeExceptionally(cause);
    }

    @Override
    public void onComplete() {
        endings.add("complete");
        result.complete(String.join("", pieces));
    }
}
