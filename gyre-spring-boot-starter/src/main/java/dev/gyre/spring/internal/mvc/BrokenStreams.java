package dev.gyre.spring.internal.mvc;

import dev.gyre.spring.internal.stream.BrokenStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/**
 * Takes a {@link BrokenStream} past the exception handlers to the container, which drops the connection. A handler, or
 * the error page, would add its own body to the items, and a handler would then end the response cleanly.
 */
final class BrokenStreams implements HandlerExceptionResolver, HandlerInterceptor {
    private static final String IS_BROKEN = BrokenStreams.class.getName();

    static WebMvcConfigurer configurer() {
        BrokenStreams both = new BrokenStreams();
        return new WebMvcConfigurer() {
            @Override
            public void extendHandlerExceptionResolvers(List<HandlerExceptionResolver> resolvers) {
                resolvers.add(0, both);
            }

            @Override
            public void addInterceptors(InterceptorRegistry interceptors) {
                interceptors.addInterceptor(both);
            }
        };
    }

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception failure) {
        if (failure instanceof BrokenStream broken) {
            request.setAttribute(IS_BROKEN, true);
            throw broken;
        }
        return null;
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        return request.getAttribute(IS_BROKEN) == null;
    }
}
