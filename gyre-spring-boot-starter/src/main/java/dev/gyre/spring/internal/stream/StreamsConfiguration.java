package dev.gyre.spring.internal.stream;

import dev.gyre.spring.internal.settings.GyreProperties;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The bean that both web stacks import. */
@Configuration(proxyBeanMethods = false)
public final class StreamsConfiguration {
    @Bean
    @ConditionalOnMissingBean(name = "gyreOpenStreams")
    OpenStreams gyreOpenStreams(ApplicationContext context, GyreProperties properties) {
        return new OpenStreams(context, properties.streams().shutdownGrace());
    }
}
