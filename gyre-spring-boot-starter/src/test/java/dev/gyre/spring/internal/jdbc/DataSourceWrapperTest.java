package dev.gyre.spring.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.gyre.jdbc.CancellableDataSource;
import dev.gyre.spring.GyreAutoConfiguration;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;

class DataSourceWrapperTest {
    static class Sources {
        @Bean
        @ConfigurationProperties("pool")
        DataSource pool() {
            return new HikariDataSource();
        }

        @Bean
        TransactionAwareDataSourceProxy aware(@Qualifier("pool") DataSource pool) {
            return new TransactionAwareDataSourceProxy(pool);
        }
    }

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withUserConfiguration(Sources.class)
            .withConfiguration(AutoConfigurations.of(GyreAutoConfiguration.class));

    @Test
    void withoutTheSettingNothingIsWrapped() {
        runner.run(context -> assertThat(context).getBean("pool").isInstanceOf(HikariDataSource.class));
    }

    @Test
    void theApplicationsOwnPoolIsBoundWrappedAndClosed() {
        runner.withPropertyValues("gyre.jdbc.cancellable=true", "pool.maximum-pool-size=7")
                .run(context -> {
                    HikariDataSource pool =
                            context.getBean("pool", CancellableDataSource.class).unwrap(HikariDataSource.class);

                    assertThat(pool.getMaximumPoolSize()).isEqualTo(7);
                    context.close();
                    assertThat(pool.isClosed()).isTrue();
                });
    }

    @Test
    void aDataSourceThatStandsBeforeAnotherKeepsItsClass() {
        runner.withPropertyValues("gyre.jdbc.cancellable=true")
                .run(context -> assertThat(context.getBean(TransactionAwareDataSourceProxy.class)
                                .getTargetDataSource())
                        .isInstanceOf(CancellableDataSource.class));
    }
}
