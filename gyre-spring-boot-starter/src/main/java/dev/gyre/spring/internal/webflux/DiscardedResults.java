package dev.gyre.spring.internal.webflux;

import dev.gyre.Promise;
import org.springframework.http.HttpEntity;
import org.springframework.web.reactive.HandlerResult;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * If a client leaves while the controller runs, WebFlux discards what that returns and never subscribes. A {@code Mono}
 * has then done nothing, but a promise's work is under way, so this withdraws from it.
 */
final class DiscardedResults implements WebFilter {
    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        return chain.filter(exchange).doOnDiscard(Object.class, DiscardedResults::withdrawFrom);
    }

    private static void withdrawFrom(Object discarded) {
        if (!(discarded instanceof HandlerResult || discarded instanceof HttpEntity)) {
            return;
        }
        Object returned = discarded instanceof HandlerResult result ? result.getReturnValue() : discarded;
        Object body = returned instanceof HttpEntity<?> entity ? entity.getBody() : returned;
        if (body instanceof Promise<?> promise && promise.state() == Promise.State.PENDING) {
            // As a consumer, since other requests may wait for the same promise.
            promise.toCompletableFuture().cancel(false);
        }
    }
}
