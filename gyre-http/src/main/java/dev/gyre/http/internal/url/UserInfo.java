package dev.gyre.http.internal.url;

import java.net.URI;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** The user name and password in a URI. */
public final class UserInfo {
    private UserInfo() {}

    public static boolean isIn(URI uri) {
        return uri.getRawAuthority() != null && uri.getRawAuthority().contains("@");
    }

    /** Returns the value for {@code Authorization}, or null if there is neither a name nor a password. */
    public static @Nullable String asBasic(URI uri) {
        String authority = uri.getRawAuthority();
        String user = isIn(uri) ? authority.substring(0, authority.lastIndexOf('@')) : "";
        if (user.isEmpty() || user.equals(":")) {
            return null;
        }
        return "Basic " + Base64.getEncoder().encodeToString(Percent.decode(user.contains(":") ? user : user + ":"));
    }

    public static URI removedFrom(URI uri) {
        if (!isIn(uri)) {
            return uri;
        }
        String text = uri.toString();
        int start = text.indexOf("//") + 2;
        return URI.create(text.substring(0, start)
                + text.substring(start + uri.getRawAuthority().lastIndexOf('@') + 1));
    }
}
