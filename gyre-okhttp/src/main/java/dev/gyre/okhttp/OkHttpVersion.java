package dev.gyre.okhttp;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.OkHttpClient;

/**
 * Refuses an OkHttp before 4.11. Those link, but mishandle interim responses such as 103, and can give one request's
 * response to the next.
 */
final class OkHttpVersion {
    private static final Pattern NUMBERS = Pattern.compile("(\\d{1,9})\\.(\\d{1,9})\\..*");
    private static final String FOUND = find();

    private OkHttpVersion() {}

    static void require() {
        if (isTooOld(FOUND)) {
            throw new IllegalStateException("OkHttpTransport needs OkHttp 4.11.0 or later, but found " + FOUND
                    + ". Upgrade OkHttp, or use another transport.");
        }
    }

    /** A version that cannot be read, as in a shrunken jar, is given the benefit of the doubt. */
    static boolean isTooOld(String version) {
        Matcher numbers = NUMBERS.matcher(version);
        if (!numbers.matches()) {
            return false;
        }
        int major = Integer.parseInt(numbers.group(1));
        return major < 4 || (major == 4 && Integer.parseInt(numbers.group(2)) < 11);
    }

    // By reflection, since the compiler would copy a constant. It has moved twice: in 4.0, and in 4.7.
    private static String find() {
        try {
            return String.valueOf(load("OkHttp").getField("VERSION").get(null));
        } catch (ReflectiveOperationException older) {
            try {
                Class<?> version = load("internal.Version");
                Object userAgent = version.getFields().length > 0
                        ? version.getField("userAgent").get(null)
                        : version.getMethod("userAgent").invoke(null);
                return String.valueOf(userAgent).replace("okhttp/", "");
            } catch (ReflectiveOperationException unknown) {
                return "";
            }
        }
    }

    private static Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(
                OkHttpClient.class.getPackageName() + "." + name, true, OkHttpClient.class.getClassLoader());
    }
}
