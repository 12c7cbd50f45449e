package dev.gyre.http;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A server-sent event, as a browser's {@code EventSource} would give it.
 *
 * @param type its {@code event} field, or {@code "message"} if it has none
 * @param data its {@code data} lines, joined by {@code \n}
 * @param id the last {@code id} that the server has sent, in this event or an earlier one; or empty
 */
public record ServerEvent(String type, String data, String id) {
    /**
     * Makes an event. A type that is null or empty means {@code "message"}, and a null id an empty one.
     *
     * @throws IllegalArgumentException if the type or the id has a line break, or the id a NUL, which no stream of
     *     events can carry
     */
    public ServerEvent(@Nullable String type, String data, @Nullable String id) {
        this.type = type == null || type.isEmpty() ? "message" : type;
        this.data = Objects.requireNonNull(data, "data");
        this.id = id == null ? "" : id;
        if (hasLineBreak(this.type) || hasLineBreak(this.id) || this.id.indexOf('\0') >= 0) {
            throw new IllegalArgumentException("An event's type and id cannot have a line break, nor its id a NUL. Put"
                    + " such text in its data; the order is type, data, id.");
        }
    }

    private static boolean hasLineBreak(String text) {
        return text.indexOf('\n') >= 0 || text.indexOf('\r') >= 0;
    }
}
