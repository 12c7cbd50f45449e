package dev.gyre.spring.internal.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.http.ServerEvent;
import dev.gyre.stream.AsyncStream;
import dev.gyre.stream.AsyncStream.Emitter;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.http.codec.ServerSentEvent;

/** Turns the items of one response into its bytes, a piece for each. Only the stream's task touches it. */
final class Framing {
    private static final Pattern LINE_BREAK = Pattern.compile("\r\n|\r|\n");

    private final Format format;
    private final ResolvableType itemType;
    private final JsonWriter json;

    private boolean isFirst = true;

    /** What the client holds, and will give to every event until it is sent another. */
    private String lastId = "";

    Framing(Format format, ResolvableType itemType, JsonWriter json) {
        this.format = format;
        this.itemType = itemType;
        this.json = json;
    }

    void write(AsyncStream<?> items, Emitter<byte[]> out) throws Exception {
        items.forEach(item -> {
            out.emit(frame(item));
            isFirst = false;
        });
        if (format.kind() == Format.Kind.JSON_ARRAY) {
            out.emit((isFirst ? "[]" : "]").getBytes(UTF_8));
        }
    }

    private byte[] frame(Object item) throws IOException {
        return switch (format.kind()) {
            case EVENTS -> event(item).getBytes(UTF_8);
            // In JSON a raw line break is only layout, as from a mapper that indents.
            case JSON_LINES -> (LINE_BREAK.matcher(itemAsJson(item)).replaceAll("") + "\n").getBytes(UTF_8);
            case JSON_ARRAY -> ((isFirst ? "[" : ",") + itemAsJson(item)).getBytes(UTF_8);
            case VERBATIM -> verbatim(item);
        };
    }

    private byte[] verbatim(Object item) {
        if (item instanceof byte[] bytes) {
            return bytes;
        }
        if (item instanceof CharSequence text) {
            return text.toString()
                    .getBytes(Objects.requireNonNullElse(format.contentType().getCharset(), UTF_8));
        }
        throw new IllegalStateException("A stream of " + item.getClass().getName() + " cannot be written as "
                + format.contentType() + ". Map its items to String or byte[], or produce application/x-ndjson.");
    }

    private String event(Object item) throws IOException {
        StringBuilder text = new StringBuilder();
        if (item instanceof ServerEvent event) {
            boolean needsId = !event.id().isEmpty() || !lastId.isEmpty();
            appendHead(text, event.type(), needsId ? event.id() : null);
            appendLines(text, "data", event.data());
        } else if (item instanceof ServerSentEvent<?> event) {
            appendHead(text, event.event(), event.id());
            Duration retry = event.retry();
            Object data = event.data();
            appendLines(text, "retry", retry == null ? null : String.valueOf(retry.toMillis()));
            appendLines(text, "", event.comment());
            appendLines(text, "data", data == null ? null : asData(data, itemType.getGeneric()));
        } else {
            appendLines(text, "data", asData(item, itemType));
        }
        return text.append('\n').toString();
    }

    private void appendHead(StringBuilder text, @Nullable String type, @Nullable String id) {
        // Its constructor refuses a line break, with which a value could pass for further fields.
        ServerEvent checked = new ServerEvent(type, "", id);
        if (id != null) {
            appendLines(text, "id", id);
            lastId = id;
        }
        appendLines(text, "event", checked.type().equals("message") ? null : type);
    }

    private static void appendLines(StringBuilder text, String field, @Nullable String value) {
        if (value == null) {
            return;
        }
        for (String line : LINE_BREAK.split(value, -1)) {
            // A client drops the first space after the colon.
            text.append(field)
                    .append(line.startsWith(" ") ? ": " : ":")
                    .append(line)
                    .append('\n');
        }
    }

    private String asData(Object value, ResolvableType type) throws IOException {
        return value instanceof CharSequence text ? text.toString() : asJson(value, type);
    }

    private String itemAsJson(Object item) throws IOException {
        if (item instanceof ServerEvent event) {
            return eventAsJson(event.type(), quote(event.data()), event.id());
        }
        if (item instanceof ServerSentEvent<?> event) {
            Object data = event.data();
            lastId = Objects.requireNonNullElse(event.id(), lastId);
            String type = Objects.requireNonNullElse(event.event(), "message");
            return eventAsJson(type, data == null ? "null" : asJson(data, itemType.getGeneric()), lastId);
        }
        return asJson(item, itemType);
    }

    private static String eventAsJson(String type, String dataAsJson, String id) {
        return "{\"type\":" + quote(type) + ",\"data\":" + dataAsJson + ",\"id\":" + quote(id) + "}";
    }

    private String asJson(Object value, ResolvableType declared) throws IOException {
        if (value instanceof CharSequence text) {
            // Spring's converters would take it for JSON that is written already.
            return quote(text);
        }
        if (value instanceof byte[] written) {
            return new String(written, UTF_8);
        }
        boolean saysMore =
                declared.toClass() != Object.class && declared.toClass().isInstance(value);
        return new String(json.write(value, saysMore ? declared : ResolvableType.forInstance(value)), UTF_8);
    }

    private static String quote(CharSequence text) {
        StringBuilder quoted = new StringBuilder(text.length() + 2).append('"');
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            switch (next) {
                case '"', '\\' -> quoted.append('\\').append(next);
                case '\n' -> quoted.append("\\n");
                default -> {
                    if (next < ' ') {
                        quoted.append(String.format("\\u%04x", (int) next));
                    } else {
                        quoted.append(next);
                    }
                }
            }
        }
        return quoted.append('"').toString();
    }
}
