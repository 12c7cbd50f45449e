package dev.gyre.tck;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An HTTP/1.1 server on loopback whose replies are written byte by byte, so that they can be as wrong as those of real
 * servers. It also knows which of its connections the client still holds. Thread-safe.
 */
final class WireServer implements AutoCloseable {
    /** Answers one request, on its connection's thread. The connection stays open unless this closes it. */
    interface Script {
        void answer(Wire wire) throws Exception;
    }

    private final ServerSocket listener;
    private final Map<String, Script> scripts = new ConcurrentHashMap<>();
    private final List<Wire> requests = new CopyOnWriteArrayList<>();
    private final Set<Socket> open = ConcurrentHashMap.newKeySet();
    private final Set<Socket> inMidResponse = ConcurrentHashMap.newKeySet();
    private final AtomicInteger accepted = new AtomicInteger();

    WireServer() throws IOException {
        listener = new ServerSocket(0, 512, loopback());
        daemon(this::acceptAll);
    }

    /** Always the IPv4 one, which is what the URLs and certificates name. */
    static InetAddress loopback() throws IOException {
        return InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    }

    /** Sets the script for a request target, and returns its URL. */
    String on(String target, Script script) {
        scripts.put(target, script);
        return url(target);
    }

    String url(String target) {
        return "http://127.0.0.1:" + listener.getLocalPort() + target;
    }

    InetSocketAddress address() {
        return (InetSocketAddress) listener.getLocalSocketAddress();
    }

    /** The requests whose head has come, in order. */
    List<Wire> requests() {
        return List.copyOf(requests);
    }

    int connectionsAccepted() {
        return accepted.get();
    }

    int connectionsOpen() {
        return open.size();
    }

    /** How many connections have a script still running: on a stalled one, until the client hangs up. */
    int connectionsBusy() {
        return inMidResponse.size();
    }

    void dropConnections() throws IOException {
        for (Socket socket : open) {
            socket.close();
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        dropConnections();
    }

    private void acceptAll() {
        try {
            while (true) {
                Socket socket = listener.accept();
                accepted.incrementAndGet();
                open.add(socket);
                daemon(() -> serve(socket));
            }
        } catch (IOException closed) {
            // the test is over
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            socket.setTcpNoDelay(true);
            for (Wire wire = Wire.first(socket); !socket.isClosed(); wire = wire.next()) {
                inMidResponse.add(socket);
                requests.add(wire);
                scripts.getOrDefault(wire.target(), unknown -> unknown.reply(404, "no script for " + unknown.target()))
                        .answer(wire);
                inMidResponse.remove(socket);
            }
        } catch (Exception hungUp) {
            // Clients hang up on purpose here. One that should not have shows it in the test's own assertions.
        } finally {
            open.remove(socket);
            inMidResponse.remove(socket);
        }
    }

    static void daemon(Runnable work) {
        Thread thread = new Thread(work, "wire-server");
        thread.setDaemon(true);
        thread.start();
    }
}
