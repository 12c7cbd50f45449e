package dev.gyre.spring.internal.webflux;

import dev.gyre.reactor.ReactorPromises;
import dev.gyre.spring.internal.stream.BrokenStream;
import dev.gyre.spring.internal.stream.JsonWriter;
import dev.gyre.spring.internal.stream.OpenStreams;
import dev.gyre.spring.internal.stream.StreamAnswer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.Ordered;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ResolvableType;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DefaultDataBufferFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.codec.EncoderHttpMessageWriter;
import org.springframework.http.codec.HttpMessageEncoder;
import org.springframework.http.codec.HttpMessageWriter;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.DispatchExceptionHandler;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.reactive.HandlerResult;
import org.springframework.web.reactive.HandlerResultHandler;
import org.springframework.web.reactive.result.method.annotation.ResponseEntityResultHandler;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Writes the streams that controllers return. As a mere kind of {@code Flux}, one would by default be gathered in
 * memory for a JSON array, and a late failure could end its response cleanly.
 */
final class StreamResults implements HandlerResultHandler, Ordered {
    private final ObjectProvider<ResponseEntityResultHandler> ofEntities;
    private final OpenStreams open;
    private final Duration heartbeat;

    StreamResults(ObjectProvider<ResponseEntityResultHandler> ofEntities, OpenStreams open, Duration heartbeat) {
        this.ofEntities = ofEntities;
        this.open = open;
        this.heartbeat = heartbeat;
    }

    /** WebFlux's own first handler has 0. */
    @Override
    public int getOrder() {
        return -1;
    }

    @Override
    public boolean supports(HandlerResult result) {
        return StreamAnswer.streamIn(result.getReturnValue()) != null || adapterOfLateStream(result) != null;
    }

    @Override
    public Mono<Void> handleResult(ServerWebExchange exchange, HandlerResult result) {
        keepBrokenStreamFromHandlers(result);
        ReactiveAdapter late = adapterOfLateStream(result);
        Object returned = result.getReturnValue();
        Mono<Object> value = late == null ? Mono.justOrEmpty(returned) : Mono.from(late.toPublisher(returned));
        return value.flatMap(answer -> StreamAnswer.streamIn(answer) != null
                ? write(exchange, result, answer)
                : writeEntityWithoutStream(exchange, result, answer));
    }

    /** For a promise or a {@code Mono} of a stream. */
    private @Nullable ReactiveAdapter adapterOfLateStream(HandlerResult result) {
        Object returned = result.getReturnValue();
        if (returned == null || StreamAnswer.streamTypeIn(result.getReturnType()) == ResolvableType.NONE) {
            return null;
        }
        ReactiveAdapter adapter = ofEntities.getObject().getAdapterRegistry().getAdapter(null, returned);
        return adapter == null || adapter.isMultiValue() ? null : adapter;
    }

    private Mono<Void> writeEntityWithoutStream(ServerWebExchange exchange, HandlerResult result, Object entity) {
        HandlerResult settled = new HandlerResult(
                result.getHandler(), Mono.just(entity), result.getReturnTypeSource(), result.getBindingContext());
        return ofEntities.getObject().handleResult(exchange, settled);
    }

    private Mono<Void> write(ServerWebExchange exchange, HandlerResult result, Object returned) {
        StreamAnswer answer = new StreamAnswer(
                returned,
                result.getReturnType(),
                exchange.getAttribute(HandlerMapping.PRODUCIBLE_MEDIA_TYPES_ATTRIBUTE),
                exchange.getRequest().getHeaders().getValuesAsList(HttpHeaders.ACCEPT));
        ServerHttpResponse response = exchange.getResponse();
        if (exchange.getRequest().getMethod().equals(HttpMethod.HEAD)) {
            writeHead(answer, response);
            return Mono.empty();
        }
        AtomicBoolean begun = new AtomicBoolean();
        AtomicReference<@Nullable Throwable> lateFailure = new AtomicReference<>();
        JsonWriter json = (value, type) -> encode(value, type, result, exchange);
        Flux<Mono<DataBuffer>> pieces = ReactorPromises.<byte[]>toFlux(answer.body(json, heartbeat))
                .doOnEach(signal -> {
                    if (!signal.isOnError() && !begun.getAndSet(true)) {
                        writeHead(answer, response);
                    }
                })
                // It is held back until all is written, since it would overtake the last pieces.
                .onErrorComplete(failure -> begun.get() && lateFailure.compareAndSet(null, failure))
                .map(piece -> Mono.fromSupplier(() -> response.bufferFactory().wrap(piece)));
        Mono<Void> written = response.writeAndFlushWith(pieces)
                .then(Mono.fromSupplier(lateFailure::get))
                .flatMap(failure -> Mono.error(new BrokenStream(failure)));
        Mono<Void> cut = Mono.create(
                sink -> sink.onDispose(open.add(why -> sink.error(begun.get() ? new BrokenStream(why) : why))::run));
        return Mono.firstWithSignal(written, cut);
    }

    /** An exception handler could only add to the body, or end it cleanly. */
    private static void keepBrokenStreamFromHandlers(HandlerResult result) {
        DispatchExceptionHandler usual = result.getExceptionHandler();
        if (usual != null) {
            result.setExceptionHandler((exchange, failure) ->
                    failure instanceof BrokenStream ? Mono.error(failure) : usual.handleError(exchange, failure));
        }
    }

    private static void writeHead(StreamAnswer answer, ServerHttpResponse response) {
        HttpStatusCode status = answer.status();
        if (status != null) {
            response.setStatusCode(status);
        }
        answer.headers().forEach(response.getHeaders()::put);
    }

    @SuppressWarnings("unchecked") // the encoder has said that it takes the value
    private byte[] encode(Object value, ResolvableType type, HandlerResult result, ServerWebExchange exchange) {
        MediaType json = MediaType.APPLICATION_JSON;
        for (HttpMessageWriter<?> writer : ofEntities.getObject().getMessageWriters()) {
            if (writer instanceof EncoderHttpMessageWriter<?> encoding
                    && encoding.getEncoder() instanceof HttpMessageEncoder<?> encoder
                    && encoder.canEncode(ResolvableType.forInstance(value), json)) {
                // These have the method's @JsonView.
                Map<String, Object> hints = encoder.getEncodeHints(
                        result.getReturnType(), type, json, exchange.getRequest(), exchange.getResponse());
                DataBuffer encoded = ((HttpMessageEncoder<Object>) encoder)
                        .encodeValue(value, DefaultDataBufferFactory.sharedInstance, type, json, hints);
                byte[] bytes = new byte[encoded.readableByteCount()];
                encoded.read(bytes);
                return bytes;
            }
        }
        throw JsonWriter.noneFor(value);
    }
}
