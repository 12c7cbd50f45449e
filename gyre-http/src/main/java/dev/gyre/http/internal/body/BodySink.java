package dev.gyre.http.internal.body;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** Takes a response's body, as it is on the wire. */
public interface BodySink {
    void data(List<ByteBuffer> bytes, long total, Runnable more);

    void end();

    /** The transport has failed. */
    void cut(IOException cause);

    /** The whole request has failed. Any thread may say so, at any time. */
    void abort(Throwable cause);
}
