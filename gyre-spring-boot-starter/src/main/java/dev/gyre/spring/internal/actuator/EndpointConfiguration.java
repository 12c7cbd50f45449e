package dev.gyre.spring.internal.actuator;

import dev.gyre.internal.registry.AllLoops;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The endpoint, which exists only once it is exposed. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
public final class EndpointConfiguration {
    /** Runs before any bean can make a loop. */
    @Bean
    @ConditionalOnAvailableEndpoint(GyreEndpoint.class)
    static BeanFactoryPostProcessor gyreListingForEndpoint() {
        return beans -> AllLoops.startListing();
    }

    @Bean
    @ConditionalOnAvailableEndpoint
    @ConditionalOnMissingBean(name = "gyreEndpoint")
    GyreEndpoint gyreEndpoint() {
        return new GyreEndpoint();
    }
}
