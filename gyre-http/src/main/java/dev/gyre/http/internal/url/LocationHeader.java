package dev.gyre.http.internal.url;

import java.net.MalformedURLException;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** Resolves a {@code Location} header as a browser does. */
public final class LocationHeader {
    private LocationHeader() {}

    /** Returns the absolute target, or null if its scheme is neither http nor https. */
    public static @Nullable URI resolve(URI base, String location) throws MalformedURLException {
        return UrlParser.parse(withBytesEncoded(location), base);
    }

    /**
     * A header holds one byte in each character, and the server gets those bytes back, whether or not they are UTF-8. A
     * wider character can only come from a transport that hands over text.
     */
    private static String withBytesEncoded(String location) {
        if (location.chars().anyMatch(c -> c > 0xff)) {
            return location;
        }
        StringBuilder encoded = new StringBuilder();
        for (int i = 0; i < location.length(); i++) {
            char c = location.charAt(i);
            if (c < 0x80) {
                encoded.append(c);
            } else {
                Percent.append(encoded, (byte) c);
            }
        }
        return encoded.toString();
    }
}
