package dev.gyre.spring;

import dev.gyre.spring.internal.actuator.EndpointConfiguration;
import dev.gyre.spring.internal.actuator.MetricsConfiguration;
import dev.gyre.spring.internal.http.HttpConfiguration;
import dev.gyre.spring.internal.jdbc.JdbcConfiguration;
import dev.gyre.spring.internal.loops.LoopsConfiguration;
import dev.gyre.spring.internal.mvc.MvcConfiguration;
import dev.gyre.spring.internal.settings.GyreProperties;
import dev.gyre.spring.internal.webflux.WebFluxConfiguration;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Import;

/**
 * Lets controllers return a {@link dev.gyre.Promise} or a stream, carries a request's context into its tasks, and provides a {@link
 * dev.gyre.LoopGroup} and an {@link dev.gyre.http.Http} unless the service has its own. Spring Boot applies it by
 * itself.
 */
@AutoConfiguration
@EnableConfigurationProperties(GyreProperties.class)
@Import({
    LoopsConfiguration.class,
    HttpConfiguration.class,
    MvcConfiguration.class,
    WebFluxConfiguration.class,
    JdbcConfiguration.class,
    MetricsConfiguration.class,
    EndpointConfiguration.class
})
public final class GyreAutoConfiguration {
    GyreAutoConfiguration() {}
}
