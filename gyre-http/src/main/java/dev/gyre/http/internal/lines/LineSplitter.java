package dev.gyre.http.internal.lines;

import java.io.IOException;
import java.nio.CharBuffer;

/** Cuts text that comes in any pieces into lines, which end in LF, CR LF or CR. */
final class LineSplitter {
    /** The most characters in a line, and in the data of an event. */
    static final int LIMIT = 8 << 20;

    /** What takes each line, without its ending. */
    interface Receiver {
        void line(String line) throws IOException;
    }

    private final String request;
    private final Receiver receiver;

    private StringBuilder line = new StringBuilder();

    /** A CR ends its line at once, since the next byte may be long in coming. An LF after it is then skipped. */
    private boolean afterCr;

    LineSplitter(String request, Receiver receiver) {
        this.request = request;
        this.receiver = receiver;
    }

    static IOException overLimit(String request, String what) {
        return new IOException(request + " failed: the response has " + what + " over the limit of " + LIMIT
                + " characters. To read such a body, stream its bytes with send(...).");
    }

    /** Uses up {@code text}, which must have an array. */
    void add(CharBuffer text) throws IOException {
        char[] characters = text.array();
        int start = text.arrayOffset() + text.position();
        int end = start + text.remaining();
        for (int at = start; at < end; at++) {
            char next = characters[at];
            if (next == '\n' && afterCr) {
                start++;
            } else if (next == '\n' || next == '\r') {
                append(characters, start, at);
                start = at + 1;
                deliver();
            }
            afterCr = next == '\r';
        }
        append(characters, start, end);
    }

    /** Delivers a last line that has no ending. */
    void finish() throws IOException {
        if (!line.isEmpty()) {
            deliver();
        }
    }

    private void append(char[] characters, int start, int end) throws IOException {
        if (end - start > LIMIT - line.length()) {
            throw overLimit(request, "a line");
        }
        line.append(characters, start, end - start);
    }

    private void deliver() throws IOException {
        String whole = line.toString();
        // A new one, or a long-lived stream would keep the room of its longest line.
        line = new StringBuilder();
        receiver.line(whole);
    }
}
