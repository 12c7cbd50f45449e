package dev.gyre.vertx;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Vertx;
import io.vertx.core.net.ProxyOptions;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** What the Vert.x on the path can do. It goes by its classes, since a merged jar may have no version. */
final class VertxVersion {
    /** From 5.1, a client tells which versions of HTTP it speaks, and a request can choose one. */
    static final boolean FROM_5_1 = has("http.HttpClientConfig");

    /** Whether a tunnel can be opened with a ready-made {@code Proxy-Authorization}. */
    static final boolean HAS_PROXY_AUTHORIZATION = FROM_5_1
            && Arrays.stream(ProxyOptions.class.getMethods())
                    .anyMatch(method -> method.getName().equals("setProxyAuthorization"));

    static final boolean HAS_TIMER_FUTURES = has("Timer");
    private static final boolean IS_SUPPORTED = has("internal.ContextInternal");

    private VertxVersion() {}

    /** Throws unless {@code adapter} can work on this Vert.x. */
    static void require(String adapter) {
        if (!IS_SUPPORTED) {
            throw new IllegalStateException(
                    adapter + " needs Vert.x 5.0.0 or later, but found " + found() + ". Upgrade io.vertx:vertx-core.");
        }
    }

    private static String found() {
        try (InputStream text = Vertx.class.getResourceAsStream("/META-INF/vertx/vertx-version.txt")) {
            return text == null ? "an older one" : new String(text.readAllBytes(), UTF_8).strip();
        } catch (IOException unreadable) {
            return "an older one";
        }
    }

    private static boolean has(String name) {
        try {
            Class.forName(Vertx.class.getPackageName() + "." + name, false, Vertx.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException older) {
            return false;
        }
    }
}
