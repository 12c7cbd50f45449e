package dev.gyre.spring.internal.webflux;

import dev.gyre.spring.internal.settings.GyreProperties;
import dev.gyre.spring.internal.stream.OpenStreams;
import dev.gyre.spring.internal.stream.StreamsConfiguration;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.web.reactive.HandlerResult;
import org.springframework.web.reactive.result.method.annotation.ResponseEntityResultHandler;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;

/** The beans of a service on WebFlux. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass({Mono.class, HandlerResult.class})
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
@Import(StreamsConfiguration.class)
public final class WebFluxConfiguration {
    @Bean
    @ConditionalOnMissingBean(name = "gyrePromiseAdapter")
    static PromiseAdapter gyrePromiseAdapter() {
        return new PromiseAdapter();
    }

    @Bean
    @ConditionalOnMissingBean(name = "gyreDiscardedResults")
    DiscardedResults gyreDiscardedResults() {
        return new DiscardedResults();
    }

    @Bean
    @ConditionalOnMissingBean(name = "gyreStreamResults")
    StreamResults gyreStreamResults(
            ObjectProvider<ResponseEntityResultHandler> ofEntities, OpenStreams open, GyreProperties properties) {
        return new StreamResults(ofEntities, open, properties.streams().heartbeat());
    }

    /**
     * A controller starts its task before anything subscribes, so the task can get the request's context only from the
     * thread. Boot's default leaves it in Reactor's context; a service that has chosen that keeps it.
     */
    @Bean
    @ConditionalOnMissingBean(name = "gyreRequestContext")
    @ConditionalOnProperty(name = "spring.reactor.context-propagation", havingValue = "auto", matchIfMissing = true)
    static BeanFactoryPostProcessor gyreRequestContext() {
        return beans -> Hooks.enableAutomaticContextPropagation();
    }
}
