package dev.gyre.spring.internal.mvc;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.http.converter.HttpMessageConversionException;
import org.springframework.web.ErrorResponse;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.mvc.support.DefaultHandlerExceptionResolver;
import org.springframework.web.util.DisconnectedClientHelper;

/**
 * Answers 500 when a back end hangs up, after the service's own exception handlers have had their turn.
 *
 * <p>MVC takes a failure whose root is a reset or an early end of stream for its own client leaving, and so logs
 * nothing and leaves the status at 200. It makes an exception for Spring's HTTP clients, but does not know {@code
 * Http}.
 */
final class LostBackEnds implements HandlerExceptionResolver {
    private static final int MOST_CAUSES = 64;

    /** What Spring, Tomcat and Jetty throw when the client really has left. */
    private static final Set<String> OF_THE_SERVER =
            Set.of("AsyncRequestNotUsableException", "ClientAbortException", "EofException");

    /** The resolver is no bean itself, or MVC would also put it among its outermost ones. */
    static WebMvcConfigurer configurer() {
        return new WebMvcConfigurer() {
            @Override
            public void extendHandlerExceptionResolvers(List<HandlerExceptionResolver> resolvers) {
                for (int i = 0; i < resolvers.size(); i++) {
                    if (resolvers.get(i) instanceof DefaultHandlerExceptionResolver) {
                        resolvers.add(i, new LostBackEnds());
                        return;
                    }
                }
            }
        };
    }

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception failure) {
        if (response.isCommitted() || !wouldBeMistaken(failure)) {
            return null;
        }
        LogFactory.getLog("dev.gyre.spring").error("A request failed because a connection was lost.", failure);
        try {
            response.sendError(HttpServletResponse.SC_INTERNAL_SERVER_ERROR);
            return new ModelAndView();
        } catch (IOException clientHasLeftToo) {
            return null;
        }
    }

    private static boolean wouldBeMistaken(Throwable failure) {
        // MVC answers these for what they are: a status that the service chose, or a request's body that is cut short.
        if (failure instanceof ErrorResponse || failure instanceof HttpMessageConversionException) {
            return false;
        }
        return DisconnectedClientHelper.isClientDisconnectedException(failure)
                && Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                        .limit(MOST_CAUSES)
                        .noneMatch(
                                cause -> OF_THE_SERVER.contains(cause.getClass().getSimpleName()));
    }
}
