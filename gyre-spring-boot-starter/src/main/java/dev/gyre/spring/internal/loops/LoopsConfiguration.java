package dev.gyre.spring.internal.loops;

import dev.gyre.EventLoop;
import dev.gyre.LoopGroup;
import dev.gyre.spring.internal.settings.GyreProperties;
import java.util.Objects;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

/** The beans that every application gets. */
@Configuration(proxyBeanMethods = false)
public final class LoopsConfiguration {
    /** Lazy, since its threads keep the JVM alive, and a service that uses only {@code Async.run} needs none. */
    @Bean
    @Lazy
    @ConditionalOnMissingBean
    LoopGroup gyreLoops(GyreProperties properties) {
        GyreProperties.Loops settings = properties.loops();
        return EventLoop.builder()
                .name("gyre")
                .closeTimeout(settings.closeTimeout())
                .blockedWarning(settings.blockedWarning())
                .startGroup(Objects.requireNonNullElse(
                        settings.count(), Runtime.getRuntime().availableProcessors()));
    }

    @Bean
    @ConditionalOnMissingBean(name = "gyreShutdown")
    GroupShutdown gyreShutdown(ConfigurableApplicationContext context, GyreProperties properties) {
        return new GroupShutdown(context, properties.loops().drainGrace());
    }

    @Bean
    @ConditionalOnMissingBean(name = "gyreModeLine")
    ModeLine gyreModeLine(ConfigurableApplicationContext context) {
        return new ModeLine(context);
    }
}
