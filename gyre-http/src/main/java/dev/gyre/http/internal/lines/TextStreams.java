package dev.gyre.http.internal.lines;

import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import dev.gyre.http.internal.message.Requests;
import dev.gyre.stream.AsyncStream;
import dev.gyre.stream.AsyncStream.Emitter;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.Objects;

/** The bodies of {@link Http#lines} and {@link Http#events}. */
public final class TextStreams {
    private static final String EVENT_STREAM = "text/event-stream";

    private TextStreams() {}

    public static AsyncStream<String> lines(Http http, HttpRequest request) {
        Objects.requireNonNull(request, "request");
        return AsyncStream.generate(out -> StreamedReply.open(http, request, reply -> readLines(reply, out)));
    }

    public static AsyncStream<ServerEvent> events(Http http, HttpRequest request) {
        Objects.requireNonNull(request, "request");
        HttpRequest accepting = Requests.withDefault(request, "Accept", EVENT_STREAM);
        return AsyncStream.generate(out -> StreamedReply.open(http, accepting, reply -> readEvents(reply, out)));
    }

    private static void readLines(StreamedReply reply, Emitter<String> out) throws Exception {
        LineSplitter lines = new LineSplitter(reply.request(), out::emit);
        TextDecoder text = TextDecoder.of(reply.request(), reply.type(), lines::add);
        reply.body().forEach(text::add);
        text.finish();
        lines.finish();
    }

    /** Nothing is finished at the end, since an event that no blank line has ended is dropped. */
    private static void readEvents(StreamedReply reply, Emitter<ServerEvent> out) throws Exception {
        EventParser events = new EventParser(reply.request(), out::emit);
        LineSplitter lines = new LineSplitter(reply.request(), events);
        reply.body().forEach(TextDecoder.ofUtf8(reply.request(), lines::add)::add);
        String type = reply.type().essence();
        // A sign-in page, or an answer in one piece, must not pass for a stream with no events.
        if (!events.hasKnownLine()
                && !type.isEmpty()
                && !type.equals(EVENT_STREAM)
                && !reply.quotation().isEmpty()) {
            throw new IOException(reply.request() + " failed: the response is " + type + ", and not " + EVENT_STREAM
                    + ": " + reply.quotation());
        }
    }
}
