package dev.gyre.okhttp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.http.internal.HeaderFields;
import dev.gyre.http.internal.HttpRules;
import java.net.ProtocolException;
import java.net.http.HttpHeaders;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import okhttp3.Headers;

/** Translates between headers as a transport has them, a character for each byte, and OkHttp's, which are UTF-8. */
final class Fields {
    private static final char LOST = '\uFFFD';
    private static final String REMEDY = " Use another transport for this server, or for HTTP/1.1 see to it that"
            + " OkHttpTransport can reach OkHttp's connections, as its Javadoc says.";

    private Fields() {}

    static Headers toSend(HttpHeaders headers, Predicate<String> includes) throws ProtocolException {
        Headers.Builder sent = new Headers.Builder();
        for (Map.Entry<String, List<String>> field : headers.map().entrySet()) {
            String name = field.getKey();
            for (String value : includes.test(name) ? field.getValue() : List.<String>of()) {
                String text = HttpRules.isAscii(value) ? value : asOkHttpHasIt(value);
                if (!bytesOf(text).equals(value)) {
                    throw new ProtocolException("The request was not sent: OkHttp writes headers as UTF-8, and the"
                            + " bytes of its " + name + " header are not. Percent-encode the value, or give its UTF-8"
                            + " bytes: new String(value.getBytes(UTF_8), ISO_8859_1).");
                }
                sent.addUnsafeNonAscii(name, text);
            }
        }
        return sent.build();
    }

    /** Takes from {@code rawLines} only the bytes that OkHttp has lost, so that what interceptors change stays. */
    static HttpHeaders received(Headers headers, List<String> rawLines) throws ProtocolException {
        List<String> unclaimed = new ArrayList<>(rawLines);
        unclaimed.removeIf(HttpRules::isAscii);
        boolean chunked = "chunked".equalsIgnoreCase(headers.get("Transfer-Encoding"));
        HeaderFields fields = new HeaderFields();
        int next = 0;
        while (next < headers.size()) {
            String name = headers.name(next);
            String value = bytesOf(name, headers.value(next++), unclaimed);
            // Unless RawHead has joined it, a folded line comes without a name; or split, if it holds a colon.
            while (next < headers.size() && headers.name(next).isEmpty()) {
                value += " " + bytesOf(name, headers.value(next++), unclaimed);
            }
            if (name.isEmpty() || name.charAt(0) <= ' ') {
                throw new ProtocolException("OkHttp has misread a folded header of the response." + REMEDY);
            }
            if (value.indexOf('\r') >= 0 || value.indexOf('\n') >= 0 || value.indexOf('\0') >= 0) {
                throw new ProtocolException("The response's " + name + " header holds a line break or a NUL.");
            }
            if (!(chunked && name.equalsIgnoreCase("Content-Length"))) {
                fields.add(name.trim(), value);
            }
        }
        return fields.toHeaders();
    }

    private static String bytesOf(String name, String value, List<String> unclaimed) throws ProtocolException {
        for (Iterator<String> lines = unclaimed.iterator(); lines.hasNext(); ) {
            String line = lines.next();
            String raw = line.substring(line.indexOf(':') + 1);
            if (line.startsWith(name + ":") && asOkHttpHasIt(raw).equals(value)) {
                lines.remove();
                return raw;
            }
        }
        if (name.equalsIgnoreCase("Location") && value.indexOf(LOST) >= 0) {
            throw new ProtocolException(
                    "The response's Location has bytes that are not UTF-8, and OkHttp has lost them." + REMEDY);
        }
        return bytesOf(value);
    }

    private static String bytesOf(String text) {
        return HttpRules.isAscii(text) ? text : new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    /** Decoded, and trimmed of all that Unicode calls space. */
    private static String asOkHttpHasIt(String bytes) {
        return new Headers.Builder()
                .addUnsafeNonAscii("any", new String(bytes.getBytes(ISO_8859_1), UTF_8))
                .build()
                .value(0);
    }
}
