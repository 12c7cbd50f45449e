package dev.gyre.http.internal.url;

import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks, compares and names the URLs of requests. */
public final class Urls {
    private static final int LAST_PORT = 65_535;

    private Urls() {}

    public static URI parse(String url) throws MalformedURLException {
        try {
            return checked(new URI(url));
        } catch (URISyntaxException e) {
            String where = e.getIndex() < 0 ? "" : " at index " + e.getIndex();
            throw malformed(url, e.getReason().toLowerCase(Locale.ROOT) + where);
        }
    }

    /** Returns the URI in ASCII, if a request can be sent to it. */
    public static URI checked(URI uri) throws MalformedURLException {
        if (!isHttp(uri.getScheme())) {
            throw malformed(uri.toString(), "it must start with http:// or https://");
        }
        if (uri.getHost() == null) {
            throw malformed(uri.toString(), "it has no valid host and port");
        }
        if (uri.getPort() == 0 || uri.getPort() > LAST_PORT) {
            throw malformed(uri.toString(), "its port must be from 1 to " + LAST_PORT);
        }
        String ascii = uri.toASCIIString();
        return ascii.equals(uri.toString()) ? uri : URI.create(ascii);
    }

    static MalformedURLException malformed(String url, String why) {
        String withoutPassword = url.replaceFirst("//[^/?#]*@", "//...@");
        return new MalformedURLException("Malformed URL \"" + withoutPassword + "\": " + why + ".");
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
        int port = uri.getPort() >= 0 ? uri.getPort() : secure ? 443 : 80;
        return (secure ? "https://" : "http://") + uri.getHost().toLowerCase(Locale.ROOT) + ":" + port;
    }

    /** Names a URI in a message. Its user and query are left out, since they hold secrets and messages get logged. */
    public static String describe(URI uri) {
        return uri.getScheme() + "://" + uri.getHost() + (uri.getPort() < 0 ? "" : ":" + uri.getPort())
                + Objects.toString(uri.getRawPath(), "") + (uri.getRawQuery() == null ? "" : "?...");
    }
}
