package dev.gyre.spring.internal.mvc;

import dev.gyre.Promise;
import dev.gyre.spring.internal.stream.StreamAnswer;
import dev.gyre.stream.AsyncStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.http.HttpEntity;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.method.support.AsyncHandlerMethodReturnValueHandler;
import org.springframework.web.method.support.HandlerMethodReturnValueHandler;
import org.springframework.web.method.support.HandlerMethodReturnValueHandlerComposite;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.mvc.method.annotation.ExceptionHandlerExceptionResolver;

/**
 * Takes the promises and streams that controllers and exception handlers return, bare or as the body of a {@code ResponseEntity}.
 * MVC's registry of reactive types would do part of this, but only with Reactor. One handler takes both, since MVC tells
 * handlers apart only by the returned class, which for an entity is the same.
 */
final class AsyncReturnValues implements AsyncHandlerMethodReturnValueHandler, WebMvcConfigurer {
    private final StreamReturnValues streams;

    // Written at start-up, and read by the server's threads.
    private volatile @Nullable HandlerMethodReturnValueHandlerComposite ofExceptionHandlers;

    AsyncReturnValues(StreamReturnValues streams) {
        this.streams = streams;
    }

    @Override
    public void addReturnValueHandlers(List<HandlerMethodReturnValueHandler> handlers) {
        handlers.add(this);
    }

    @Override
    public void extendHandlerExceptionResolvers(List<HandlerExceptionResolver> resolvers) {
        for (HandlerExceptionResolver resolver : resolvers) {
            if (resolver instanceof ExceptionHandlerExceptionResolver byAnnotation) {
                ofExceptionHandlers = byAnnotation.getReturnValueHandlers();
            }
        }
    }

    /** This is what puts a custom handler ahead of those that would write the promise itself as JSON. */
    @Override
    public boolean isAsyncReturnValue(@Nullable Object returned, MethodParameter type) {
        return promiseIn(returned) != null || StreamAnswer.streamIn(returned) != null;
    }

    @Override
    public boolean supportsReturnType(MethodParameter type) {
        return Promise.class.isAssignableFrom(type.getParameterType())
                || type.getParameterType() == AsyncStream.class
                || HttpEntity.class.isAssignableFrom(type.getParameterType());
    }

    @Override
    public void handleReturnValue(
            @Nullable Object returned, MethodParameter type, ModelAndViewContainer container, NativeWebRequest request)
            throws Exception {
        if (returned != null && StreamAnswer.streamIn(returned) != null) {
            streams.handle(returned, type, container, request);
            return;
        }
        Promise<?> promise = promiseIn(returned);
        if (promise == null) {
            container.setRequestHandled(true);
            return;
        }
        HandlerMethodReturnValueHandlerComposite handlers = ofExceptionHandlers;
        if (handlers != null && type.hasMethodAnnotation(ExceptionHandler.class)) {
            // MVC resumes a request only at its controller, so this thread waits.
            Object answer = answer(returned, promise.await());
            handlers.handleReturnValue(answer, new AwaitedType(type, answer), container, request);
            return;
        }
        PendingAnswer pending = new PendingAnswer(promise, value -> answer(returned, value));
        try {
            WebAsyncUtils.getAsyncManager(request).startDeferredResultProcessing(pending.result(), container);
        } catch (Exception notAsynchronous) {
            pending.abandon();
            throw notAsynchronous;
        }
    }

    private static @Nullable Promise<?> promiseIn(@Nullable Object returned) {
        Object body = returned instanceof ResponseEntity<?> entity ? entity.getBody() : returned;
        return body instanceof Promise<?> promise ? promise : null;
    }

    /** Gives what the method returned, with the value in the place of its promise. */
    private static @Nullable Object answer(@Nullable Object returned, @Nullable Object value) {
        if (!(returned instanceof ResponseEntity<?> entity)) {
            return value;
        }
        ResponseEntity.BodyBuilder head =
                ResponseEntity.status(entity.getStatusCode()).headers(entity.getHeaders());
        return value == null ? head.build() : head.body(value);
    }
}
