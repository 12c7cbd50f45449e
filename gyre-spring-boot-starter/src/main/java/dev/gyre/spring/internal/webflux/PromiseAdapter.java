package dev.gyre.spring.internal.webflux;

import dev.gyre.Promise;
import dev.gyre.reactor.ReactorPromises;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.core.ReactiveTypeDescriptor;
import reactor.core.publisher.Mono;

/** Has WebFlux treat a {@code Promise} as it does a {@code Mono}. */
final class PromiseAdapter implements BeanPostProcessor {
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof ReactiveAdapterRegistry registry && registry.getAdapter(Promise.class) == null) {
            registry.registerReactiveType(
                    ReactiveTypeDescriptor.singleOptionalValue(
                            Promise.class, () -> Promise.<@Nullable Object>resolved(null)),
                    promise -> ReactorPromises.toMono((Promise<?>) promise),
                    publisher -> ReactorPromises.from(Mono.from(publisher)));
        }
        return bean;
    }
}
