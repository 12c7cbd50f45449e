package dev.gyre.bench.support;

import dev.gyre.Promise;
import io.vertx.core.Future;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import reactor.core.publisher.Mono;

/** Builds a chain of stages on a pending root, in each library, and gives its tail. */
public final class Chains {
    private Chains() {}

    public static Lambdas.Step[] steps(int length, boolean varied) {
        return IntStream.range(0, length).mapToObj(i -> Lambdas.step(varied, i)).toArray(Lambdas.Step[]::new);
    }

    /** Gives what a chain's tail must hold once its root is resolved with zero. */
    public static long result(Lambdas.Step[] steps) {
        Integer value = 0;
        for (Function<Integer, Integer> step : steps) {
            value = step.apply(value);
        }
        return value;
    }

    public static Promise<Integer> on(Promise<Integer> root, Lambdas.Step[] steps) {
        Promise<Integer> tail = root;
        for (Lambdas.Step step : steps) {
            tail = tail.then(step);
        }
        return tail;
    }

    public static CompletableFuture<Integer> on(CompletableFuture<Integer> root, Lambdas.Step[] steps) {
        CompletableFuture<Integer> tail = root;
        for (Lambdas.Step step : steps) {
            tail = tail.thenApply(step);
        }
        return tail;
    }

    public static io.activej.promise.Promise<Integer> on(
            io.activej.promise.Promise<Integer> root, Lambdas.Step[] steps) {
        io.activej.promise.Promise<Integer> tail = root;
        for (Lambdas.Step step : steps) {
            tail = tail.map(step);
        }
        return tail;
    }

    public static Future<Integer> on(Future<Integer> root, Lambdas.Step[] steps) {
        Future<Integer> tail = root;
        for (Function<Integer, Integer> step : steps) {
            tail = tail.map(step);
        }
        return tail;
    }

    public static Mono<Integer> on(Mono<Integer> root, Lambdas.Step[] steps) {
        Mono<Integer> tail = root;
        for (Lambdas.Step step : steps) {
            tail = tail.map(step);
        }
        return tail;
    }
}
