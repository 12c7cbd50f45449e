package dev.gyre.spring.internal.settings;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/** The settings. The build makes the metadata for IDEs from these comments, so they are plain text. */
@ConfigurationProperties("gyre")
public record GyreProperties(
        @DefaultValue Loops loops,
        @DefaultValue Http http,
        @DefaultValue Jdbc jdbc,
        @DefaultValue Streams streams) {
    /**
     * The LoopGroup bean.
     *
     * @param count Number of loops in the group. By default, one for each processor.
     * @param drainGrace Time that tasks have to end at shutdown, after the web server has stopped. The rest are
     *     cancelled.
     * @param closeTimeout Time that the clean-ups of cancelled tasks have at shutdown.
     * @param blockedWarning Time that one task or handler may hold a loop of the group before a warning is logged.
     */
    public record Loops(
            @Nullable Integer count,
            @DefaultValue("10s") Duration drainGrace,
            @DefaultValue("5s") Duration closeTimeout,
            @DefaultValue("2s") Duration blockedWarning) {
        public Loops {
            require(count == null || count > 0, "loops.count", count, "1 or more");
            require(!drainGrace.isNegative(), "loops.drain-grace", drainGrace, "zero or more");
            require(!closeTimeout.isNegative(), "loops.close-timeout", closeTimeout, "zero or more");
            requirePositive("loops.blocked-warning", blockedWarning);
        }
    }

    /**
     * The Http bean.
     *
     * @param timeout Time that Http.get has in all, from the call to the last byte.
     * @param silenceTimeout Time that Http.send goes on with no byte sent or received, if the request has no timeout.
     * @param maxRequestsPerHost Number of requests in flight to one host. Further ones wait their turn.
     * @param maxRedirects Number of redirects that a request follows. With 0, a redirect is a response like any other.
     * @param maxBodySize Largest body, after decoding, that Http.get accepts.
     */
    public record Http(
            @DefaultValue("30s") Duration timeout,
            @DefaultValue("30s") Duration silenceTimeout,
            @DefaultValue("64") int maxRequestsPerHost,
            @DefaultValue("20") int maxRedirects,
            @DefaultValue("64MB") DataSize maxBodySize) {
        public Http {
            requirePositive("http.timeout", timeout);
            requirePositive("http.silence-timeout", silenceTimeout);
            require(maxRequestsPerHost > 0, "http.max-requests-per-host", maxRequestsPerHost, "1 or more");
            require(maxRedirects >= 0, "http.max-redirects", maxRedirects, "zero or more");
            require(
                    !maxBodySize.isNegative() && maxBodySize.toBytes() <= Integer.MAX_VALUE,
                    "http.max-body-size",
                    maxBodySize,
                    "a size under 2GB");
        }
    }

    /**
     * The DataSource beans.
     *
     * @param cancellable Whether cancelling a task stops its SQL statement, and leaves the connection usable.
     */
    public record Jdbc(@DefaultValue("false") boolean cancellable) {}

    /**
     * The streams that controllers return.
     *
     * @param heartbeat Silence after which a stream of server-sent events gets a comment. With 0, it gets none.
     * @param shutdownGrace Time that streams have to end once shutdown has begun. The rest are cut.
     */
    public record Streams(
            @DefaultValue("10s") Duration heartbeat,
            @DefaultValue("5s") Duration shutdownGrace) {
        public Streams {
            require(!heartbeat.isNegative(), "streams.heartbeat", heartbeat, "zero or more");
            require(!shutdownGrace.isNegative(), "streams.shutdown-grace", shutdownGrace, "zero or more");
        }
    }

    private static void requirePositive(String setting, Duration time) {
        require(!time.isNegative() && !time.isZero(), setting, time, "a positive time");
    }

    // The beans are lazy, so without this a bad value might fail a request and not the start.
    private static void require(boolean holds, String setting, @Nullable Object value, String wanted) {
        if (!holds) {
            throw new IllegalArgumentException("gyre." + setting + " is " + value + ". Set it to " + wanted + ".");
        }
    }
}
