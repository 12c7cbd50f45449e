package dev.gyre.tck;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One request to a {@link WireServer}, and the connection to answer it on. Any thread may read its head. */
final class Wire {
    private final Socket socket;
    private final InputStream in;
    private final String method;
    private final String target;
    private final Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final boolean reused;
    private volatile byte @Nullable [] body;

    private Wire(Socket socket, InputStream in, boolean reused) throws IOException {
        this.socket = socket;
        this.in = in;
        this.reused = reused;
        String[] start = line().split(" ", -1);
        method = start[0];
        target = start[1];
        for (String line = line(); !line.isEmpty(); line = line()) {
            int colon = line.indexOf(':');
            headers.computeIfAbsent(line.substring(0, colon), name -> new ArrayList<>())
                    .add(line.substring(colon + 1).strip());
        }
    }

    static Wire first(Socket socket) throws IOException {
        return new Wire(socket, new BufferedInputStream(socket.getInputStream()), false);
    }

    /** Waits for the next request on this connection. */
    Wire next() throws IOException {
        body();
        return new Wire(socket, in, true);
    }

    String method() {
        return method;
    }

    String target() {
        return target;
    }

    List<String> header(String name) {
        return headers.getOrDefault(name, List.of());
    }

    /** In lower case. */
    List<String> headerNames() {
        return headers.keySet().stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .toList();
    }

    /** Whether an earlier request came on this connection. */
    boolean isOnReusedConnection() {
        return reused;
    }

    /** Reads the body on the first call, which must be the script's. */
    byte[] body() throws IOException {
        byte[] bytes = body;
        if (bytes == null) {
            List<String> length = header("Content-Length");
            bytes = header("Transfer-Encoding").isEmpty()
                    ? exactly(length.isEmpty() ? 0 : Integer.parseInt(length.get(0)))
                    : chunks();
            body = bytes;
        }
        return bytes;
    }

    void reply(int status, String text, String... headerLines) throws IOException {
        reply(status, text.getBytes(UTF_8), headerLines);
    }

    /** Reads the request to its end, and sends a whole response. */
    void reply(int status, byte[] content, String... headerLines) throws IOException {
        body();
        List<String> lines = new ArrayList<>(List.of(headerLines));
        lines.add("Content-Length: " + content.length);
        head(status, lines.toArray(String[]::new));
        write(content);
    }

    void redirect(int status, String location) throws IOException {
        reply(status, "moved", "Location: " + location);
    }

    void head(int status, String... headerLines) throws IOException {
        StringBuilder head = new StringBuilder("HTTP/1.1 " + status + " Status\r\n");
        for (String line : headerLines) {
            head.append(line).append("\r\n");
        }
        write(head + "\r\n");
    }

    void chunk(String text) throws IOException {
        write(Integer.toHexString(text.length()) + "\r\n" + text + "\r\n");
    }

    /** Writes each character as one byte. */
    void write(String text) throws IOException {
        write(text.getBytes(ISO_8859_1));
    }

    void write(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    /** Sends nothing more, and ends when the client hangs up. */
    void stall() throws IOException {
        in.transferTo(OutputStream.nullOutputStream());
        hangUp();
    }

    /** Answers a CONNECT, and then carries bytes to and from this port on loopback until either side hangs up. */
    void tunnelTo(int port) throws IOException {
        try (socket;
                Socket far = new Socket(WireServer.loopback(), port)) {
            far.setTcpNoDelay(true);
            head(200);
            WireServer.daemon(() -> {
                try (socket) {
                    far.getInputStream().transferTo(socket.getOutputStream());
                } catch (IOException hungUp) {
                    // which ends the tunnel
                }
            });
            in.transferTo(far.getOutputStream());
        }
    }

    void hangUp() throws IOException {
        socket.close();
    }

    /** Hangs up with a TCP reset. */
    void reset() throws IOException {
        socket.setSoLinger(true, 0);
        hangUp();
    }

    private byte[] chunks() throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        int size;
        do {
            size = Integer.parseInt(line(), 16);
            all.write(exactly(size));
            line();
        } while (size > 0);
        return all.toByteArray();
    }

    private byte[] exactly(int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException("The client hung up in the body");
        }
        return bytes;
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) {
                throw new EOFException("The client hung up");
            }
            line.append((char) c);
        }
        return line.toString().strip();
    }
}
