package dev.gyre.spring.web;

import dev.gyre.Async;
import dev.gyre.spring.manual.Storefront;
import dev.gyre.spring.support.BackEnd;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@EnableAutoConfiguration
@Import({BackEnd.class, Promises.class, Streams.class, Storefront.class, MvcApplication.Runs.class})
class MvcApplication {
    /** The task of {@code /run} and {@code /transaction}, which each test sets. */
    static final AtomicReference<Callable<?>> TASK = new AtomicReference<>();

    @Bean
    SecurityFilterChain openToAll(HttpSecurity security) throws Exception {
        return security.httpBasic(Customizer.withDefaults())
                .csrf(csrf -> csrf.disable())
                .build();
    }

    @RestController
    static class Runs {
        @GetMapping("/run")
        public Object run() throws Exception {
            return Async.run(TASK.get());
        }

        @GetMapping("/transaction")
        @Transactional(rollbackFor = Exception.class)
        public Object transaction() throws Exception {
            return Async.run(TASK.get());
        }
    }
}
