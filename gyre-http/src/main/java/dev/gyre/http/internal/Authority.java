package dev.gyre.http.internal;

import java.net.URI;
import java.util.Objects;

/**
 * The host and port of a request. {@link URI} gives neither if the host breaks RFC 2396, as with an underscore.
 *
 * @param port is -1 if the URI names none
 */
public record Authority(String host, int port) {
    /** Returns those of a URI that a transport is given. */
    public static Authority of(URI uri) {
        if (uri.getHost() != null) {
            return new Authority(uri.getHost(), uri.getPort());
        }
        String authority = Objects.toString(uri.getRawAuthority(), "");
        String[] parts = authority.substring(authority.lastIndexOf('@') + 1).split(":", 2);
        return new Authority(
                parts[0], parts.length == 2 && parts[1].matches("\\d{1,9}") ? Integer.parseInt(parts[1]) : -1);
    }

    /** Returns the port to connect to. */
    public int portOrDefault(boolean secure) {
        return port >= 0 ? port : secure ? 443 : 80;
    }

    @Override
    public String toString() {
        return port < 0 ? host : host + ":" + port;
    }
}
