package dev.gyre.okhttp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Call;
import okhttp3.Connection;
import okhttp3.EventListener;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import okio.Buffer;
import okio.BufferedSource;
import org.jspecify.annotations.Nullable;

/**
 * Reads an HTTP/1 response's head just before OkHttp does, which would lose bytes that are not UTF-8, and take a folded
 * line for a header. It keeps the bytes, and leaves the head unfolded in the connection's buffer.
 *
 * <p>It is a listener because nothing else is called between the request's last byte and the response's first. Without
 * {@link Streams}, it does nothing.
 */
final class RawHead extends EventListener {
    /** As OkHttp's own limit, which it then enforces. */
    private static final int MOST_BYTES = 256 << 10;

    private static final Pattern STATUS_LINE = Pattern.compile("HTTP/1\\.[01] (\\d{3})(?: .*)?", Pattern.DOTALL);
    private static final boolean LISTENERS_COMBINE = Arrays.stream(EventListener.class.getMethods())
            .anyMatch(method -> method.getName().equals("plus"));

    // The call's thread.
    private @Nullable Streams streams;
    private @Nullable IOException readFailure;
    private List<String> fieldLines = List.of();

    static void install(OkHttpClient.Builder client, EventListener.Factory users) {
        client.eventListenerFactory(call -> {
            EventListener theirs = users.create(call);
            RawHead ours = Trip.of(call).head();
            if (theirs == EventListener.NONE) {
                return ours;
            }
            return LISTENERS_COMBINE ? theirs.plus(ours) : theirs;
        });
        client.networkInterceptors()
                .add(0, chain -> Trip.of(chain.call()).head().watch(chain));
    }

    /** The header lines of the last response, a character for each byte; none if they could not be read. */
    List<String> fieldLines() {
        return fieldLines;
    }

    private Response watch(Interceptor.Chain chain) throws IOException {
        Connection connection = chain.connection();
        streams = connection == null ? null : Streams.of(connection);
        readFailure = null;
        fieldLines = List.of();
        try {
            return chain.proceed(chain.request());
        } catch (IOException failure) {
            // A socket tells the cause, such as a TLS alert, only to its first reader.
            throw readFailure == null ? failure : readFailure;
        }
    }

    @Override
    public void requestHeadersEnd(Call call, Request request) {
        if (request.body() == null) {
            awaitHead();
        }
    }

    @Override
    public void requestBodyEnd(Call call, long byteCount) {
        awaitHead();
    }

    private void awaitHead() {
        Streams current = streams;
        if (current == null) {
            return;
        }
        try {
            current.sink().flush();
        } catch (IOException okHttpWillMeetItToo) {
            return;
        }
        try {
            boolean interim = true;
            while (interim) {
                interim = mendNext(current.source());
            }
        } catch (IOException e) {
            readFailure = e;
        }
    }

    /** Returns true if it has dropped an interim response. What is no whole head is left for OkHttp to refuse. */
    private boolean mendNext(BufferedSource source) throws IOException {
        List<String> lines = new ArrayList<>();
        BufferedSource ahead = source.peek();
        long length = 0;
        int status = 0;
        boolean changed = false;
        while (true) {
            long end = ahead.indexOf((byte) '\n', 0, MOST_BYTES - length);
            if (end < 0) {
                return false;
            }
            length += end + 1;
            String whole = ahead.readString(end + 1, ISO_8859_1);
            String line = whole.substring(0, whole.length() - (whole.endsWith("\r\n") ? 2 : 1));
            if (lines.isEmpty()) {
                Matcher start = STATUS_LINE.matcher(line);
                if (!start.matches()) {
                    return false;
                }
                status = Integer.parseInt(start.group(1));
                lines.add(line);
            } else if (line.isEmpty()) {
                break;
            } else {
                changed |= !addField(lines, line);
            }
        }
        if (status / 100 == 1 && status != 101) {
            source.skip(length); // OkHttp 4 cannot skip more than one
            return true;
        }
        fieldLines = lines.subList(1, lines.size());
        if (changed) {
            source.skip(length);
            Buffer mended = new Buffer().writeString(String.join("\r\n", lines) + "\r\n\r\n", ISO_8859_1);
            mended.writeAll(source.getBuffer());
            source.getBuffer().writeAll(mended);
        }
        return false;
    }

    /** Returns false if the line is not added as it is, but joined to the one before, mended or dropped. */
    private static boolean addField(List<String> lines, String line) {
        boolean continues = line.charAt(0) == ' ' || line.charAt(0) == '\t';
        int last = lines.size() - 1;
        int colon = line.indexOf(':');
        if (continues && last > 0) {
            lines.set(last, lines.get(last).trim() + " " + line.trim());
        } else if (!continues && colon > 0) {
            String name = line.substring(0, colon).trim();
            boolean padded = name.length() < colon;
            lines.add(padded ? name + line.substring(colon) : line);
            return !padded;
        }
        return false;
    }
}
