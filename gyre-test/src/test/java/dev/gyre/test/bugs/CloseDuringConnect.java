package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.test.Simulation;

/**
 * A client is closed while it connects, finds no socket to close, and then gets one that stays open. The twin looks,
 * once connected, whether it has been closed.
 */
final class CloseDuringConnect {
    private final boolean mended;
    private boolean closed;
    private boolean hasSocket;
    private int openSockets;

    CloseDuringConnect(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Promise<Void> connecting = Async.async("connect", () -> connect());
        // The program's own work, which turns out not to need the client.
        Simulation.latency(ofMillis(500)).await();
        close();
        connecting.await();
        assertEquals(0, openSockets, "a socket is open after close");
    }

    private void connect() throws Exception {
        Simulation.latency(ofMillis(30)).await();
        openSockets++;
        hasSocket = true;
        if (mended && closed) {
            close();
        }
    }

    private void close() {
        closed = true;
        if (hasSocket) {
            hasSocket = false;
            openSockets--;
        }
    }
}
