package dev.gyre.examples.shop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;

/** Starts the service. Nothing here mentions Gyre, whose starter configures itself. */
@SpringBootApplication(proxyBeanMethods = false)
public class Shop {
    public static void main(String[] args) {
        SpringApplication.run(Shop.class, args);
    }

    /** Any name signs in, with the password "shop". */
    @Bean
    UserDetailsService customers() {
        return name -> User.withUsername(name).password("{noop}shop").build();
    }

    @Bean
    SecurityFilterChain signedIn(HttpSecurity security) {
        return security.authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
                .httpBasic(Customizer.withDefaults())
                .csrf(csrf -> csrf.disable()) // its clients are programs
                .build();
    }
}
