package dev.gyre.test;

import dev.gyre.http.internal.HeaderFields;
import dev.gyre.http.internal.HttpRules;
import java.io.IOException;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link FakeHttp} does about one request. It is immutable: each method gives a changed copy.
 *
 * <p>Unless told otherwise, a reply takes no time in the default order, and up to 50 ms under a seed.
 */
public final class Reply {
    @SuppressWarnings("ArrayRecordComponent") // never compared, and never handed out
    record Response(int status, List<Map.Entry<String, String>> fields, byte[] body) {
        HttpHeaders headers() {
            HeaderFields gathered = new HeaderFields();
            fields.forEach(field -> gathered.add(field.getKey(), field.getValue()));
            return gathered.toHeaders();
        }
    }

    record Timing(Duration delay, @Nullable Duration latency, int pieceSize, Duration gap) {
        static final Timing UNSTATED = new Timing(Duration.ZERO, null, Integer.MAX_VALUE, Duration.ZERO);
    }

    /** What follows the response, if there is one: its end if it is {@code whole}, else the failure, else silence. */
    record Ending(boolean whole, @Nullable IOException failure) {}

    final @Nullable Response response;
    final Timing timing;
    final Ending ending;

    private Reply(@Nullable Response response, Timing timing, Ending ending) {
        this.response = response;
        this.timing = timing;
        this.ending = ending;
    }

    /** Gives a 200 response with {@code text} in UTF-8. */
    public static Reply ok(String text) {
        return of(200, text);
    }

    /** Gives a response with {@code text} in UTF-8. */
    public static Reply of(int status, String text) {
        return of(status, Objects.requireNonNull(text, "text").getBytes(StandardCharsets.UTF_8));
    }

    /** Gives a response with {@code body} as it would be on the wire. It has no headers, not even its length. */
    public static Reply of(int status, byte[] body) {
        if (status < 200 || status > 999) {
            throw new IllegalArgumentException(status + " is not the status of a final response. Pass 200 to 999.");
        }
        Response response = new Response(
                status, List.of(), Objects.requireNonNull(body, "body").clone());
        return new Reply(response, Timing.UNSTATED, new Ending(true, null));
    }

    /** Gives no response, but {@code cause}, as a refused or broken connection does. */
    public static Reply failure(IOException cause) {
        return new Reply(null, Timing.UNSTATED, new Ending(false, Objects.requireNonNull(cause, "cause")));
    }

    /** Gives nothing, ever. */
    public static Reply stall() {
        return new Reply(null, Timing.UNSTATED, new Ending(false, null));
    }

    /** Adds a header, beside any of the same name. */
    public Reply header(String name, String value) {
        Response old = requireResponse("header");
        if (Objects.requireNonNull(name, "name").isBlank()) {
            throw new IllegalArgumentException("The header's name is blank. Pass one such as Content-Type.");
        }
        List<Map.Entry<String, String>> fields = new ArrayList<>(old.fields());
        fields.add(Map.entry(name.strip(), Objects.requireNonNull(value, "value")));
        return new Reply(new Response(old.status(), fields, old.body()), timing, ending);
    }

    /** Takes as long to begin as {@link Simulation#latency} would. */
    public Reply latency(Duration atMost) {
        Objects.requireNonNull(atMost, "atMost");
        return with(new Timing(timing.delay(), atMost, timing.pieceSize(), timing.gap()));
    }

    /** Waits this long in every schedule, before its latency. */
    public Reply delay(Duration time) {
        Objects.requireNonNull(time, "time");
        return with(new Timing(time, timing.latency(), timing.pieceSize(), timing.gap()));
    }

    /** Sends the body in pieces of {@code bytes}, each one {@code gap} after the client is ready for it. */
    public Reply inPieces(int bytes, Duration gap) {
        requireResponse("inPieces");
        if (bytes < 1) {
            throw new IllegalArgumentException("Pieces of " + bytes + " bytes would never add up. Pass 1 or more.");
        }
        return with(new Timing(timing.delay(), timing.latency(), bytes, Objects.requireNonNull(gap, "gap")));
    }

    /** Sends the body as if more were to come, and then nothing, ever. */
    public Reply thenStall() {
        return new Reply(requireResponse("thenStall"), timing, new Ending(false, null));
    }

    /** Sends the body as if more were to come, and then fails with {@code cause}. */
    public Reply thenFail(IOException cause) {
        return new Reply(
                requireResponse("thenFail"), timing, new Ending(false, Objects.requireNonNull(cause, "cause")));
    }

    /** Gives {@code cause}, or with null nothing, at the time when this would have begun. */
    Reply lost(@Nullable IOException cause) {
        return new Reply(null, timing, new Ending(false, cause));
    }

    /** Gives the first half of the body and then {@code cause}. A reply with no body is whole or not at all. */
    Reply cut(HttpRequest request, IOException cause) {
        if (response == null || response.body().length == 0 || !HttpRules.hasBody(request, response.status())) {
            return lost(cause);
        }
        byte[] half = Arrays.copyOf(response.body(), response.body().length / 2);
        return new Reply(new Response(response.status(), response.fields(), half), timing, new Ending(false, cause));
    }

    private Reply with(Timing changed) {
        return new Reply(response, changed, ending);
    }

    private Response requireResponse(String method) {
        if (response == null) {
            throw new IllegalStateException(
                    method + " needs a response, which Reply.failure and Reply.stall never send."
                            + " Start from Reply.ok or Reply.of, and end with thenFail or thenStall.");
        }
        return response;
    }
}
