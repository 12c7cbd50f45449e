package dev.gyre.spring.internal.http;

import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import dev.gyre.spring.internal.settings.GyreProperties;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;

/** The client, and the parts that a service may replace or build other clients from. */
@Configuration(proxyBeanMethods = false)
public final class HttpConfiguration {
    @Bean
    @Lazy
    @ConditionalOnMissingBean(Transport.class)
    DefaultTransport gyreTransport() {
        return new DefaultTransport();
    }

    @Bean
    @Scope(ConfigurableBeanFactory.SCOPE_PROTOTYPE)
    @ConditionalOnMissingBean
    Http.Builder gyreHttpBuilder(
            Transport transport, ObjectProvider<ObservationRegistry> observations, GyreProperties properties) {
        GyreProperties.Http settings = properties.http();
        ObservationRegistry registry = observations.getIfUnique();
        return Http.builder()
                .transport(registry == null ? transport : new ObservedTransport(transport, registry))
                .timeout(settings.timeout())
                .silenceTimeout(settings.silenceTimeout())
                .maxRequestsPerHost(settings.maxRequestsPerHost())
                .maxRedirects(settings.maxRedirects())
                .maxBodyBytes((int) settings.maxBodySize().toBytes());
    }

    @Bean
    @Lazy
    @ConditionalOnMissingBean
    Http gyreHttp(Http.Builder builder) {
        return builder.build();
    }
}
