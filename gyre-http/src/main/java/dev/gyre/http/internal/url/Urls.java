package dev.gyre.http.internal.url;

import dev.gyre.http.internal.Authority;
import java.net.MalformedURLException;
import java.net.URI;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks, compares and names the URLs of requests. */
public final class Urls {
    static final int LAST_PORT = 65_535;
    static final String NEEDS_SCHEME = "it must start with http:// or https://";
    static final String NEEDS_PORT = "its port must be a number from 1 to " + LAST_PORT;

    private static final int MOST_SHOWN = 200;
    private static final Pattern START = Pattern.compile("\\s*+(?:[a-zA-Z]++:[/\\\\]{2,}+|(?i:https?):/?|//)?");
    private static final Pattern NO_PORT =
            Pattern.compile("^((?:\\[[^\\]]*+\\]?+|[^:/])*+):(?!\\d*+(?:[/?]|$)).*", Pattern.DOTALL);

    private Urls() {}

    /** Returns where a browser would go for this text, in ASCII. Any user info is still in it. */
    public static URI parse(String url) throws MalformedURLException {
        URI uri = UrlParser.parse(url, null);
        if (uri == null) {
            throw malformed(url, NEEDS_SCHEME);
        }
        return uri;
    }

    /** Returns the URI in ASCII, if a request can be sent to it. */
    public static URI checked(URI uri) throws MalformedURLException {
        if (!isHttp(uri.getScheme())) {
            throw malformed(uri.toString(), NEEDS_SCHEME);
        }
        if (uri.getRawAuthority() == null) {
            throw malformed(uri.toString(), "it names no host");
        }
        if (uri.getHost() == null) {
            return parse(uri.toString());
        }
        if (uri.getPort() == 0 || uri.getPort() > LAST_PORT) {
            throw malformed(uri.toString(), NEEDS_PORT);
        }
        String ascii = uri.toASCIIString();
        return ascii.equals(uri.toString()) ? uri : URI.create(ascii);
    }

    static MalformedURLException malformed(String url, String why) {
        return new MalformedURLException("Malformed URL \"" + printable(withoutSecrets(url)) + "\": " + why + ".");
    }

    /**
     * In a malformed URL there is no telling where a password ends, since it may be what broke the URL. So this hides
     * all before the last {@code @}, all from a port that is no number, and the query.
     */
    private static String withoutSecrets(String url) {
        Matcher start = START.matcher(url);
        int from = start.lookingAt() ? start.end() : 0;
        int query = UrlParser.indexOfAny(url, "?#", from);
        int user = url.lastIndexOf('@');
        if (user > query) {
            return url.substring(0, from) + "...";
        }
        String place = url.substring(Math.max(from, user + 1), query) + (query < url.length() ? "?..." : "");
        return url.substring(0, from)
                + (user < 0 ? "" : "...@")
                + NO_PORT.matcher(place).replaceFirst("$1:...");
    }

    /** Shows what cannot be seen, which also keeps a server from writing lines into a log. */
    private static String printable(String text) {
        StringBuilder shown = new StringBuilder();
        text.codePoints().limit(MOST_SHOWN).forEach(c -> {
            boolean unseen = Character.isISOControl(c)
                    || Character.getType(c) == Character.FORMAT
                    || (c != ' ' && Character.isSpaceChar(c));
            shown.append(unseen ? "<" + nameOf(c) + ">" : Character.toString(c));
        });
        return text.codePointCount(0, text.length()) > MOST_SHOWN ? shown + "..." : shown.toString();
    }

    static String nameOf(int codePoint) {
        return String.format(Locale.ROOT, "U+%04X", codePoint);
    }

    static boolean isHttp(@Nullable String scheme) {
        return "http".equalsIgnoreCase(scheme) || "https".equalsIgnoreCase(scheme);
    }

    public static boolean isSecure(URI uri) {
        return "https".equalsIgnoreCase(uri.getScheme());
    }

    /** Returns a string that is the same for two URIs exactly if their scheme, host and port are. */
    public static String origin(URI uri) {
        boolean secure = isSecure(uri);
        Authority authority = Authority.of(uri);
        return (secure ? "https://" : "http://") + authority.host().toLowerCase(Locale.ROOT) + ":"
                + authority.portOrDefault(secure);
    }

    /** Names a URI in a message. Its user and query are left out, since they hold secrets and messages get logged. */
    public static String describe(URI uri) {
        return uri.getScheme() + "://" + Authority.of(uri) + Objects.toString(uri.getRawPath(), "")
                + (uri.getRawQuery() == null ? "" : "?...");
    }
}
