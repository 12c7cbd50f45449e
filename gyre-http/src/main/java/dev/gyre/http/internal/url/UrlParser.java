package dev.gyre.http.internal.url;

import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads an http or https URL as the WHATWG URL standard says, into a {@link URI} that leads to the same place.
 *
 * <p>The spelling differs from the standard's in two ways. What {@code URI} cannot hold, such as {@code |}, is
 * percent-encoded. And what needs no change is left as it was written, such as capitals, a default port or an
 * apostrophe, because signatures and a test's routes depend on it.
 */
final class UrlParser {
    private static final String SLASHES = "/\\";
    private static final String ENDS_AUTHORITY = "/\\?#";
    private static final String ENCODE_PASSWORD = ". In a user name or password, write / ? # \\ as %2F %3F %23 %5C";

    private final String text;
    private final @Nullable URI base;
    private int at;

    private UrlParser(String text, @Nullable URI base) {
        this.text = text;
        this.base = base;
    }

    /** Returns null if the URL has another scheme, or has neither a scheme nor a base. */
    static @Nullable URI parse(String url, @Nullable URI base) throws MalformedURLException {
        String text = url.trim().replace("\t", "").replace("\n", "").replace("\r", "");
        try {
            return new UrlParser(text, base).read();
        } catch (UrlFault fault) {
            throw Urls.malformed(text, fault.why);
        } catch (URISyntaxException e) {
            // Every other part has been checked or encoded. The exception is dropped, since it quotes the password.
            throw Urls.malformed(text, "its host is no valid IPv6 address");
        }
    }

    private @Nullable URI read() throws UrlFault, URISyntaxException {
        String scheme = readScheme();
        if (scheme == null && base != null) {
            scheme = base.getScheme();
        }
        if (scheme == null || !Urls.isHttp(scheme)) {
            return null;
        }
        boolean twoSlashes = isAt(at, SLASHES) && isAt(at + 1, SLASHES);
        URI relativeTo = base != null && !twoSlashes && scheme.equalsIgnoreCase(base.getScheme()) ? base : null;
        String authority = relativeTo != null ? relativeTo.getRawAuthority() : readAuthority();
        String path = Percent.encode(readUntil("?#").replace('\\', '/'), "/@");
        // A redirect's brackets have always been sent encoded, and those of a typed URL as they are.
        String query = readPart("?", "#", base == null ? "/@?[]" : "/@?");
        String fragment = readPart("#", "", "/@?[]");
        if (relativeTo != null && !path.startsWith("/")) {
            String basePath = relativeTo.getRawPath().isEmpty() ? "/" : relativeTo.getRawPath();
            query = path.isEmpty() && query == null ? relativeTo.getRawQuery() : query;
            path = path.isEmpty() ? basePath : basePath.substring(0, basePath.lastIndexOf('/') + 1) + path;
        }
        if (base != null) {
            path = path.isEmpty() ? "/" : path;
            fragment = fragment == null ? base.getRawFragment() : fragment;
        }
        return new URI(scheme + "://" + authority + withoutDotSegments(path) + (query == null ? "" : "?" + query)
                + (fragment == null ? "" : "#" + fragment));
    }

    private @Nullable String readScheme() {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == ':' && i > 0) {
                at = i + 1;
                return text.substring(0, i);
            }
            if (c >= 0x80 || !(Character.isLetter(c) || (i > 0 && (Character.isDigit(c) || isAt(i, "+-."))))) {
                break;
            }
        }
        return null;
    }

    private String readAuthority() throws UrlFault {
        while (isAt(at, SLASHES)) {
            at++;
        }
        String authority = readUntil(ENDS_AUTHORITY);
        int nextAtSign = text.indexOf('@', at);
        if (nextAtSign >= 0 && isAt(at, "\\") && nextAtSign < indexOfAny(text, "/?#", at)) {
            throw new UrlFault("a backslash comes before an @, so its host is ambiguous" + ENCODE_PASSWORD);
        }
        int hostStart = authority.lastIndexOf('@') + 1;
        String user = hostStart == 0 ? "" : Percent.encode(authority.substring(0, hostStart - 1), "") + "@";
        int colon = authority.indexOf(':', Math.max(hostStart, authority.lastIndexOf(']')));
        if (authority.startsWith("[", hostStart) && authority.indexOf(']', hostStart) < 0) {
            colon = -1;
        }
        String host = authority.substring(hostStart, colon < 0 ? authority.length() : colon);
        String port = colon < 0 ? "" : port(authority.substring(colon + 1), /* atSignFollows= */ nextAtSign >= 0);
        return user + Hosts.toAscii(host) + port;
    }

    /** If an {@code @} follows, what looks like a bad or empty port is more likely the start of a password. */
    private static String port(String digits, boolean atSignFollows) throws UrlFault {
        if (digits.isEmpty() && !atSignFollows) {
            return "";
        }
        int port = 0;
        for (int i = 0; i < digits.length() && port <= Urls.LAST_PORT; i++) {
            char c = digits.charAt(i);
            port = c >= '0' && c <= '9' ? 10 * port + (c - '0') : Integer.MAX_VALUE;
        }
        if (port == 0 || port > Urls.LAST_PORT) {
            String hint = digits.contains(":") ? ". Put an IPv6 address in square brackets" : "";
            throw new UrlFault(Urls.NEEDS_PORT + (atSignFollows ? ENCODE_PASSWORD : hint));
        }
        return ":" + port;
    }

    private @Nullable String readPart(String start, String ends, String alsoAllowed) {
        if (!isAt(at, start)) {
            return null;
        }
        at++;
        return Percent.encode(readUntil(ends), alsoAllowed);
    }

    private String readUntil(String ends) {
        int start = at;
        at = indexOfAny(text, ends, start);
        return text.substring(start, at);
    }

    private boolean isAt(int index, String characters) {
        return index < text.length() && characters.indexOf(text.charAt(index)) >= 0;
    }

    /** Returns the length of the text if it has none of the characters. */
    static int indexOfAny(String text, String characters, int from) {
        int index = from;
        while (index < text.length() && characters.indexOf(text.charAt(index)) < 0) {
            index++;
        }
        return index;
    }

    private static String withoutDotSegments(String path) {
        if (!path.contains("/.") && !path.contains("/%2")) {
            return path;
        }
        Deque<String> kept = new ArrayDeque<>();
        String[] segments = path.split("/", -1);
        for (int i = 1; i < segments.length; i++) {
            String dots = segments[i].toLowerCase(Locale.ROOT).replace("%2e", ".");
            if (dots.equals("..")) {
                kept.pollLast();
            }
            if (!dots.equals(".") && !dots.equals("..")) {
                kept.add(segments[i]);
            } else if (i == segments.length - 1) {
                kept.add("");
            }
        }
        return "/" + String.join("/", kept);
    }
}
