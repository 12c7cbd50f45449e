package dev.gyre.spring.internal.mvc;

import dev.gyre.Async;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.spring.internal.stream.OpenStreams;
import dev.gyre.spring.internal.stream.StreamAnswer;
import dev.gyre.stream.AsyncStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.filter.ShallowEtagHeaderFilter;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;

/** Answers with a stream that a controller has returned, from a task on the service's group of loops. */
final class StreamReturnValues {
    // Looked up at the first stream: the group is lazy, and the adapter is made with this.
    private final Supplier<LoopGroup> loops;
    private final Supplier<RequestMappingHandlerAdapter> adapter;

    private final OpenStreams open;
    private final Duration heartbeat;

    StreamReturnValues(ListableBeanFactory beans, OpenStreams open, Duration heartbeat) {
        this.loops = primaryOrFirst(beans, LoopGroup.class);
        this.adapter = primaryOrFirst(beans, RequestMappingHandlerAdapter.class);
        this.open = open;
        this.heartbeat = heartbeat;
    }

    void handle(Object returned, MethodParameter type, ModelAndViewContainer container, NativeWebRequest web)
            throws Exception {
        HttpServletRequest request = Objects.requireNonNull(web.getNativeRequest(HttpServletRequest.class));
        StreamAnswer answer = answerTo(request, returned, type);
        StreamedResponse response =
                new StreamedResponse(answer, Objects.requireNonNull(web.getNativeResponse(HttpServletResponse.class)));
        container.setRequestHandled(true);
        ShallowEtagHeaderFilter.disableContentCaching(request);
        if (request.getMethod().equals("HEAD")) {
            response.writeHead();
            return;
        }
        AsyncStream<byte[]> body =
                answer.body(new ConvertedJson(adapter.get().getMessageConverters(), type), heartbeat);
        if (type.hasMethodAnnotation(ExceptionHandler.class)) {
            // MVC resumes a request only at its controller, so this thread does the work.
            Async.run(() -> response.write(body));
            return;
        }
        LoopGroup group = loops.get();
        PendingStream pending = new PendingStream(response);
        WebAsyncUtils.getAsyncManager(web).startDeferredResultProcessing(pending.result(), container);
        CompletableFuture<?> dispatchEnd = DispatchEnd.of(request);
        Promise<?> writing = group.next().async("response stream", () -> {
            Promise.from(dispatchEnd).await();
            response.write(body);
        });
        pending.follow(writing, open);
    }

    @SuppressWarnings("unchecked") // as HandlerMapping documents the attribute
    private static StreamAnswer answerTo(HttpServletRequest request, Object returned, MethodParameter type) {
        return new StreamAnswer(
                returned,
                ResolvableType.forMethodParameter(type),
                (Collection<MediaType>) request.getAttribute(HandlerMapping.PRODUCIBLE_MEDIA_TYPES_ATTRIBUTE),
                Collections.list(request.getHeaders(HttpHeaders.ACCEPT)));
    }

    private static <T> Supplier<T> primaryOrFirst(ListableBeanFactory beans, Class<T> type) {
        return SingletonSupplier.of(() -> {
            var all = beans.getBeanProvider(type);
            return all.getIfUnique(() -> all.orderedStream().findFirst().orElseThrow());
        })::obtain;
    }
}
