package dev.gyre.spring.internal.mvc;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.springframework.core.Ordered;

/**
 * Tells when the request's thread has left the filters. A response is not thread-safe, and filters such as Spring
 * Security's set headers on their way out, so a stream must not write before then.
 */
final class DispatchEnd implements Filter, Ordered {
    private static final String ATTRIBUTE = DispatchEnd.class.getName();

    /** Gives a future that completes then, or at once if the request has not come through this filter. */
    static CompletableFuture<?> of(ServletRequest request) {
        return request.getAttribute(ATTRIBUTE) instanceof CompletableFuture<?> end
                ? end.copy()
                : CompletableFuture.completedFuture(true);
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        CompletableFuture<Boolean> end = new CompletableFuture<>();
        request.setAttribute(ATTRIBUTE, end);
        try {
            chain.doFilter(request, response);
        } finally {
            end.complete(true);
        }
    }
}
