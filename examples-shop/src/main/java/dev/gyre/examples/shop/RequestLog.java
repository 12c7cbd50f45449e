package dev.gyre.examples.shop;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Objects;
import java.util.UUID;
import org.slf4j.MDC;
import org.springframework.stereotype.Component;
import org.springframework.web.filter.OncePerRequestFilter;

/** Puts a request's id in the MDC, from its header {@code Request-Id} if it has one, and logs its arrival. */
@Component
class RequestLog extends OncePerRequestFilter {
    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        String id = Objects.requireNonNullElseGet(
                request.getHeader("Request-Id"), () -> UUID.randomUUID().toString());
        try (MDC.MDCCloseable entry = MDC.putCloseable("request", id)) {
            logger.info("Accepted " + request.getMethod() + " " + request.getRequestURI());
            chain.doFilter(request, response);
        }
    }
}
