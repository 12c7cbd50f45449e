package dev.gyre.spring.internal.mvc;

import dev.gyre.spring.internal.settings.GyreProperties;
import dev.gyre.spring.internal.stream.OpenStreams;
import dev.gyre.spring.internal.stream.StreamsConfiguration;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.i18n.LocaleContextThreadLocalAccessor;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** The beans of a service on Spring MVC. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(WebMvcConfigurer.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@Import(StreamsConfiguration.class)
public final class MvcConfiguration {
    @Bean
    @ConditionalOnMissingBean(name = "gyreMvcConfigurer")
    AsyncReturnValues gyreMvcConfigurer(ListableBeanFactory beans, OpenStreams open, GyreProperties properties) {
        return new AsyncReturnValues(
                new StreamReturnValues(beans, open, properties.streams().heartbeat()));
    }

    @Bean
    @ConditionalOnMissingBean(name = "gyreBrokenStreams")
    WebMvcConfigurer gyreBrokenStreams() {
        return BrokenStreams.configurer();
    }

    @Bean
    @ConditionalOnMissingBean(name = "gyreDispatchEnd")
    DispatchEnd gyreDispatchEnd() {
        return new DispatchEnd();
    }

    @Bean
    @ConditionalOnMissingBean(name = "gyreLostBackEnds")
    WebMvcConfigurer gyreLostBackEnds() {
        return LostBackEnds.configurer();
    }

    /** gyre-micrometer carries the request and the MDC, and Spring Security the user. That leaves the locale. */
    @Bean
    @ConditionalOnMissingBean(name = "gyreRequestContext")
    static BeanFactoryPostProcessor gyreRequestContext() {
        return beans -> {
            ContextRegistry registry = ContextRegistry.getInstance();
            ThreadLocalAccessor<?> locale = new LocaleContextThreadLocalAccessor();
            if (registry.getThreadLocalAccessors().stream()
                    .noneMatch(other -> other.key().equals(locale.key()))) {
                registry.registerThreadLocalAccessor(locale);
            }
        };
    }
}
