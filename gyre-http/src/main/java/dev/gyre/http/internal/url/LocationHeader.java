package dev.gyre.http.internal.url;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.MalformedURLException;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Resolves a {@code Location} header as RFC 3986 says. {@link URI#resolve} follows an older standard, which differs on
 * {@code ?query} and on too many {@code ..}, and it refuses the spaces and raw UTF-8 that servers send.
 */
public final class LocationHeader {
    private static final Pattern REFERENCE = Pattern.compile(
            "(?:(?<scheme>[a-zA-Z][a-zA-Z0-9+.-]*):)?(?://(?<authority>[^/?#]*))?(?<path>[^?#]*)"
                    + "(?:\\?(?<query>[^#]*))?(?:#(?<fragment>.*))?",
            Pattern.DOTALL);
    private static final String PUNCTUATION = "-._~!$&'()*+,;=:@/?";
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private LocationHeader() {}

    /** Returns the absolute target, or null if its scheme is neither http nor https. */
    public static @Nullable URI resolve(URI base, String location) throws MalformedURLException {
        Matcher parts = REFERENCE.matcher(location.strip());
        if (!parts.matches()) {
            throw new AssertionError("Every part of the pattern is optional");
        }
        String scheme = parts.group("scheme");
        String authority = parts.group("authority");
        String path = encode(parts.group("path"));
        String query = parts.group("query") == null ? null : encode(parts.group("query"));
        String fragment = parts.group("fragment") == null ? base.getRawFragment() : encode(parts.group("fragment"));
        if (scheme == null) {
            scheme = base.getScheme();
        } else if (!Urls.isHttp(scheme)) {
            return null;
        }
        if (authority == null && scheme.equalsIgnoreCase(base.getScheme())) {
            authority = base.getRawAuthority();
            String basePath = base.getRawPath().isEmpty() ? "/" : base.getRawPath();
            if (path.isEmpty()) {
                path = basePath;
                query = query == null ? base.getRawQuery() : query;
            } else if (!path.startsWith("/")) {
                path = basePath.substring(0, basePath.lastIndexOf('/') + 1) + path;
            }
        }
        if (authority == null) {
            throw Urls.malformed(location, "it names no host");
        }
        return Urls.parse(scheme + "://" + authority + withoutDotSegments(path) + (query == null ? "" : "?" + query)
                + (fragment == null ? "" : "#" + fragment));
    }

    private static String withoutDotSegments(String path) {
        Deque<String> kept = new ArrayDeque<>();
        String[] segments = path.split("/", -1);
        for (int i = 1; i < segments.length; i++) {
            String segment = segments[i];
            if (segment.equals("..")) {
                kept.pollLast();
            }
            if (!segment.equals(".") && !segment.equals("..")) {
                kept.add(segment);
            } else if (i == segments.length - 1) {
                kept.add("");
            }
        }
        return "/" + String.join("/", kept);
    }

    /** Percent-encodes what a URI forbids, and leaves what is encoded already. */
    private static String encode(String part) {
        byte[] bytes = bytesOf(part);
        StringBuilder encoded = new StringBuilder();
        for (int i = 0; i < bytes.length; i++) {
            int c = bytes[i];
            boolean allowed = c == '%'
                    ? i + 2 < bytes.length && HexFormat.isHexDigit(bytes[i + 1]) && HexFormat.isHexDigit(bytes[i + 2])
                    : c > 0 && (Character.isLetterOrDigit(c) || PUNCTUATION.indexOf(c) >= 0);
            if (allowed) {
                encoded.append((char) c);
            } else {
                encoded.append('%').append(HEX.toHexDigits(bytes[i]));
            }
        }
        return encoded.toString();
    }

    /** A header holds one byte in each character. If those bytes are not UTF-8, the characters are taken as text. */
    private static byte[] bytesOf(String part) {
        byte[] raw = part.getBytes(ISO_8859_1);
        boolean isUtf8 = new String(new String(raw, UTF_8).getBytes(UTF_8), ISO_8859_1).equals(part);
        return isUtf8 ? raw : part.getBytes(UTF_8);
    }
}
