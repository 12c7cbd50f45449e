package dev.gyre.http.internal.lines;

import dev.gyre.http.ServerEvent;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gathers lines into events, as the HTML standard says to interpret an event stream. */
final class EventParser implements LineSplitter.Receiver {
    private final String request;
    private final Consumer<ServerEvent> receiver;

    private String type = "";
    private @Nullable StringBuilder data;
    private String id = "";
    private boolean hasKnownLine;

    EventParser(String request, Consumer<ServerEvent> receiver) {
        this.request = request;
        this.receiver = receiver;
    }

    /** Whether any line has been a comment, or a field that the standard knows. */
    boolean hasKnownLine() {
        return hasKnownLine;
    }

    @Override
    public void line(String line) throws IOException {
        if (line.isEmpty()) {
            dispatch();
            return;
        }
        int colon = line.indexOf(':');
        String field = colon < 0 ? line : line.substring(0, colon);
        String value = colon < 0 ? "" : line.substring(colon + (line.startsWith(" ", colon + 1) ? 2 : 1));
        switch (field) {
            case "data" -> addData(value);
            case "event" -> type = value;
            case "id" -> id = value.indexOf('\0') < 0 ? value : id;
            case "", "retry" -> {}
            default -> {
                return;
            }
        }
        hasKnownLine = true;
    }

    private void addData(String value) throws IOException {
        if (data == null) {
            data = new StringBuilder(value);
        } else if (value.length() >= LineSplitter.LIMIT - data.length()) {
            throw LineSplitter.overLimit(request, "an event");
        } else {
            data.append('\n').append(value);
        }
    }

    private void dispatch() {
        ServerEvent event = data == null ? null : new ServerEvent(type, data.toString(), id);
        type = "";
        data = null;
        if (event != null) {
            receiver.accept(event);
        }
    }
}
