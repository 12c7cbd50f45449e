package dev.gyre.reactor.app;

import static dev.gyre.reactor.ReactorPromises.mono;

import dev.gyre.Async;
import dev.gyre.reactor.ReactorPromises;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

/** A program outside the module's packages, so that it can run beside the module path. */
public final class Greeting {
    public static void main(String[] args) {
        Mono<String> user = Mono.deferContextual(context -> Mono.just(context.get("user")));
        Mono<String> fromAChild =
                mono(() -> Async.async(() -> ReactorPromises.from(user).await()).await());
        System.out.println(fromAChild.contextWrite(Context.of("user", "ann")).block() + " "
                + ReactorPromises.class.getModule().getName());
    }
}
