package dev.gyre.spring.internal.jdbc;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The bean behind {@code gyre.jdbc.cancellable}. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnBooleanProperty("gyre.jdbc.cancellable")
public final class JdbcConfiguration {
    @Bean
    @ConditionalOnMissingBean(name = "gyreDataSourceWrapper")
    static DataSourceWrapper gyreDataSourceWrapper(ConfigurableListableBeanFactory beans) {
        return new DataSourceWrapper(beans);
    }
}
