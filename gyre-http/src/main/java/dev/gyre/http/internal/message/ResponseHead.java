package dev.gyre.http.internal.message;

import dev.gyre.http.internal.HttpRules;
import java.net.ProtocolException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.regex.Pattern;

/** A response's status and headers, and what they say about its body. */
public record ResponseHead(int statusCode, HttpHeaders headers, HttpClient.Version version)
        implements HttpResponse.ResponseInfo {
    private static final long UNKNOWN = -1;
    private static final long INVALID = -2;
    private static final Pattern GZIP =
            Pattern.compile("(?:identity\\s*,\\s*)?(?:x-)?gzip(?:\\s*,\\s*identity)?", Pattern.CASE_INSENSITIVE);

    /** Returns the length that the headers promise, or a negative number. */
    public static long declaredLength(HttpHeaders headers) {
        List<String> values = headers.allValues("Content-Length");
        if (values.isEmpty() || headers.firstValue("Transfer-Encoding").isPresent()) {
            return UNKNOWN;
        }
        try {
            long length = Long.parseLong(values.get(0));
            for (int i = 1; i < values.size(); i++) {
                if (Long.parseLong(values.get(i)) != length) {
                    return INVALID;
                }
            }
            return length < 0 ? INVALID : length;
        } catch (NumberFormatException e) {
            return INVALID;
        }
    }

    /** Returns how many bytes must follow, or a negative number if that is not said. */
    public long bodyLength(HttpRequest request) throws ProtocolException {
        long length = HttpRules.hasBody(request, statusCode) ? declaredLength(headers) : 0;
        if (length == INVALID) {
            throw new ProtocolException(
                    Requests.describe(request) + " failed: the response has an invalid Content-Length, "
                            + headers.allValues("Content-Length") + ".");
        }
        return length;
    }

    /** A 206 holds a range of the encoded bytes, which cannot be decoded without the rest. */
    public boolean isGzipped(HttpRequest request) {
        List<String> codings = headers.allValues("Content-Encoding");
        return !codings.isEmpty()
                && statusCode != 206
                && HttpRules.hasBody(request, statusCode)
                && GZIP.matcher(String.join(",", codings)).matches();
    }

    /** Returns this without the headers that are untrue of the decoded body. */
    public ResponseHead decoded() {
        HttpHeaders rest = HttpHeaders.of(
                headers.map(),
                (name, value) ->
                        !name.equalsIgnoreCase("Content-Encoding") && !name.equalsIgnoreCase("Content-Length"));
        return new ResponseHead(statusCode, rest, version);
    }
}
