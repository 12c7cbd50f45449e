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
            for (String value : values) {
                if (Long.parseLong(value) != length || !Character.isDigit(value.charAt(0))) {
                    return INVALID;
                }
            }
            return length;
        } catch (NumberFormatException e) {
            return INVALID;
        }
    }

    /** Whether these values of {@code Transfer-Encoding} only frame a body, in a way that all clients read alike. */
    static boolean onlyFrames(List<String> codings) {
        return codings.isEmpty()
                || codings.stream().allMatch("chunked"::equalsIgnoreCase)
                || codings.stream().allMatch("identity"::equalsIgnoreCase);
    }

    /**
     * Returns how many bytes must follow, or a negative number if that is not said.
     *
     * @throws ProtocolException if there is no telling which bytes are the body
     */
    public long bodyLength(HttpRequest request) throws ProtocolException {
        if (statusCode < 200 || statusCode > 999) {
            throw faulty(request, "the status " + statusCode + ", which is no final one");
        }
        if (!HttpRules.hasBody(request, statusCode)) {
            return 0;
        }
        List<String> codings = headers.allValues("Transfer-Encoding");
        if (!onlyFrames(codings)) {
            throw faulty(request, "the Transfer-Encoding " + codings + ", and only chunked can be read");
        }
        long length = declaredLength(headers);
        if (length == INVALID) {
            throw faulty(request, "an invalid Content-Length, " + headers.allValues("Content-Length"));
        }
        return length;
    }

    private static ProtocolException faulty(HttpRequest request, String fault) {
        return new ProtocolException(Requests.describe(request) + " failed: the response has " + fault + ".");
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
