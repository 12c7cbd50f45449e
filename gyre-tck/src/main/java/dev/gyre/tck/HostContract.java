package dev.gyre.tck;

import dev.gyre.EventLoop;
import dev.gyre.spi.Host;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The tests that every {@link Host} must pass. Most run real loops on it, with tasks, timers, blocking calls and
 * loopback sockets; the rest call its methods directly.
 *
 * <pre>{@code
 * class MyHostTest extends HostContract {
 *     protected Subject start() {
 *         MyServer server = MyServer.start();
 *         return Subject.host(new MyHost(server), server::shutDown);
 *     }
 * }
 * }</pre>
 */
public abstract class HostContract extends HostMethodRules {
    /** For subclasses. */
    protected HostContract() {}

    /** Starts a new host, for one test, which will shut it down. */
    @Override
    protected abstract Subject start() throws Exception;

    /** What one test runs its loops on. */
    public static final class Subject {
        final @Nullable Host host;
        final Function<EventLoop.Builder, EventLoop> open;
        final AutoCloseable shutDown;

        private Subject(@Nullable Host host, Function<EventLoop.Builder, EventLoop> open, AutoCloseable shutDown) {
            this.host = host;
            this.open = Objects.requireNonNull(open, "open");
            this.shutDown = Objects.requireNonNull(shutDown, "shutDown");
        }

        /**
         * Makes a subject of a running host.
         *
         * @param shutDown stops what the host runs on, as its users would, and waits for that if it can. It is called
         *     once, from a thread that is not the host's, and must leave it to the host to close the loops.
         */
        public static Subject host(Host host, AutoCloseable shutDown) {
            Objects.requireNonNull(host, "host");
            return new Subject(host, builder -> builder.on(host), shutDown);
        }

        /**
         * Makes a subject of loops that bring their own thread, as with {@code EventLoop.Builder::start}. A handler
         * then stands for the host's callback and closing for its shutdown, and there are no methods to call directly.
         */
        static Subject selfRunning(Function<EventLoop.Builder, EventLoop> open) {
            return new Subject(null, open, () -> {});
        }
    }
}
