package dev.gyre.spring.internal.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.stream.AsyncStream;
import dev.gyre.stream.AsyncStream.Emitter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Puts a comment in each long silence of one response's events. That keeps proxies and clients from giving up, and a
 * failed write is the only way in which a servlet container learns that a client has left.
 */
final class Heartbeat {
    private final EventLoop loop = EventLoop.current();
    private final Duration period;

    // The stream's tasks only.
    private long silentSince = loop.nanoTime();

    private Heartbeat(Duration period) {
        this.period = period;
    }

    static AsyncStream<byte[]> addTo(AsyncStream<byte[]> events, Duration period) {
        return period.isZero() ? events : AsyncStream.generate(out -> new Heartbeat(period).run(events, out));
    }

    private void run(AsyncStream<byte[]> events, Emitter<byte[]> out) throws Exception {
        AsyncStream<Optional<byte[]>> eventsThenEmpty = AsyncStream.generate(all -> {
            events.forEach(event -> all.emit(Optional.of(event)));
            all.emit(Optional.empty());
        });
        AsyncStream<Optional<byte[]>> beats = AsyncStream.generate(this::beat);
        AsyncStream.merge(List.of(eventsThenEmpty, beats))
                .takeWhile(Optional::isPresent)
                .forEach(piece -> {
                    out.emit(piece.orElseThrow());
                    silentSince = loop.nanoTime();
                });
    }

    private void beat(Emitter<Optional<byte[]>> out) {
        while (true) {
            Duration left = period.minusNanos(loop.nanoTime() - silentSince);
            if (left.isNegative() || left.isZero()) {
                silentSince = loop.nanoTime();
                out.emit(Optional.of(":\n\n".getBytes(UTF_8)));
            } else {
                Async.sleep(left);
            }
        }
    }
}
