package dev.gyre.spring.internal.stream;

import dev.gyre.http.ServerEvent;
import dev.gyre.stream.AsyncStream;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpEntity;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.codec.ServerSentEvent;

/** The response to send for a stream that a controller has returned, bare or as the body of an entity. */
public final class StreamAnswer {
    /** As in {@code Mono<ResponseEntity<AsyncStream<T>>>}. */
    private static final int MOST_WRAPPERS = 2;

    private final Object returned;
    private final AsyncStream<?> items;
    private final ResolvableType itemType;
    private final Format format;

    /**
     * Settles the format.
     *
     * @throws org.springframework.web.server.NotAcceptableStatusException if the client accepts none
     */
    public StreamAnswer(
            Object returned, ResolvableType declared, @Nullable Collection<MediaType> produces, List<String> accept) {
        this.returned = returned;
        this.items = Objects.requireNonNull(streamIn(returned));
        this.itemType = streamTypeIn(declared).getGeneric();
        MediaType given =
                returned instanceof HttpEntity<?> entity ? entity.getHeaders().getContentType() : null;
        boolean ofEvents = itemType.toClass() == ServerEvent.class || itemType.toClass() == ServerSentEvent.class;
        this.format = given != null ? Format.of(given) : Format.negotiate(produces, accept, ofEvents);
    }

    public static @Nullable AsyncStream<?> streamIn(@Nullable Object returned) {
        Object body = returned instanceof HttpEntity<?> entity ? entity.getBody() : returned;
        return body instanceof AsyncStream<?> stream ? stream : null;
    }

    /** Gives the {@code AsyncStream<T>} that {@code declared} is or wraps, or else {@code NONE}. */
    public static ResolvableType streamTypeIn(ResolvableType declared) {
        ResolvableType type = declared;
        for (int wrappers = 0; wrappers <= MOST_WRAPPERS; wrappers++, type = type.getGeneric()) {
            if (type.toClass() == AsyncStream.class) {
                return type;
            }
        }
        return ResolvableType.NONE;
    }

    public @Nullable HttpStatusCode status() {
        return returned instanceof ResponseEntity<?> entity ? entity.getStatusCode() : null;
    }

    public HttpHeaders headers() {
        HttpHeaders headers = new HttpHeaders();
        if (returned instanceof HttpEntity<?> entity) {
            entity.getHeaders().forEach(headers::put);
        }
        headers.setContentType(format.contentType());
        return headers;
    }

    /** Gives the body, in pieces that are each to be sent at once. */
    public AsyncStream<byte[]> body(JsonWriter json, Duration heartbeat) {
        AsyncStream<byte[]> pieces = AsyncStream.generate(out -> new Framing(format, itemType, json).write(items, out));
        return format.kind() == Format.Kind.EVENTS ? Heartbeat.addTo(pieces, heartbeat) : pieces;
    }
}
