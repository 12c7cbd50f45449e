package dev.gyre.spring.internal.jdbc;

import dev.gyre.jdbc.CancellableDataSource;
import java.util.Arrays;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/**
 * Wraps each data source once its settings are bound. Boot's metrics and health find the pool by unwrapping. A proxy of
 * the pool's own class would stop them, since they read its fields.
 */
final class DataSourceWrapper implements BeanPostProcessor {
    private final ConfigurableListableBeanFactory beans;

    DataSourceWrapper(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        return bean instanceof DataSource source && !standsBeforeAnother(name)
                ? CancellableDataSource.of(source)
                : bean;
    }

    /** A routing or transaction-aware data source must keep its class, and what it delegates to is wrapped already. */
    private boolean standsBeforeAnother(String name) {
        return Arrays.stream(beans.getDependenciesForBean(name))
                .anyMatch(other -> beans.getSingleton(other) instanceof DataSource);
    }
}
