package dev.gyre.spring.internal.mvc;

import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.i18n.LocaleContextThreadLocalAccessor;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** The beans of a service on Spring MVC. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(WebMvcConfigurer.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
public final class MvcConfiguration {
    @Bean
    @ConditionalOnMissingBean(name = "gyreMvcConfigurer")
    PromiseReturnValues gyreMvcConfigurer() {
        return new PromiseReturnValues();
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
