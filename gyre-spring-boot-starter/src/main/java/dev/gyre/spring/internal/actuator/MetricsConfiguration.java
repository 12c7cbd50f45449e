package dev.gyre.spring.internal.actuator;

import dev.gyre.micrometer.GyreMetrics;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The meters of all loops. Boot binds them to its registry, wherever its version keeps that code. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
@ConditionalOnMissingBean(type = "dev.gyre.micrometer.GyreMetrics")
public final class MetricsConfiguration {
    @Bean
    GyreMetrics gyreMetrics() {
        return GyreMetrics.ofAllLoops();
    }
}
