package dev.gyre.http;

import dev.gyre.http.internal.jdk.JdkTransport;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Sends one request and reports its response as it came. Everything else is the job of {@link Http}, so a transport
 * follows no redirect, decodes no content, and has no timeout or limit of its own. It may send a request again after a
 * broken connection only if the method is idempotent.
 *
 * <p>A header whose name starts with {@code Proxy-} is for a proxy, and must never reach the origin.
 *
 * <p>To check an implementation, extend {@code TransportContract} and {@code WireContract} from {@code gyre-tck}.
 */
@FunctionalInterface
public interface Transport {
    /**
     * Returns a transport over the JDK's client, which stays the caller's to close.
     *
     * @throws IllegalArgumentException if the client follows redirects by itself
     */
    static Transport jdk(HttpClient client) {
        return new JdkTransport(client);
    }

    /**
     * Starts an exchange and returns without waiting for it.
     *
     * <p>Many threads may call this at once. During the call {@link dev.gyre.EventLoop#current()} is the loop of the
     * code that made the request, so a transport with no thread of its own can do its work on that loop.
     *
     * @param request has an ASCII {@code http} or {@code https} URI with a host, valid headers, among them
     *     {@code Accept-Encoding} but not {@code Transfer-Encoding}, and no timeout. Each character of a header stands
     *     for one byte. Its body publisher may block the thread that asks it for data. The URI has no user
     *     info. If its host has an underscore or the like, {@code getHost()} is null: read {@code getRawAuthority()}.
     * @param receiver is told the response, from any thread, during this call or after it
     * @return the action that aborts the exchange and frees its connection or stream. It is run at most once, on any
     *     thread, perhaps inside a call to the receiver or just after the exchange has ended. It must not block.
     * @throws IOException if the exchange cannot start; this, like any other exception, counts as {@link Receiver#fail}
     */
    Runnable exchange(HttpRequest request, Receiver receiver) throws IOException;

    /**
     * Where a transport reports a response: {@link #head} once, {@link #data} for each piece of the body, then
     * {@link #end}; or, at any point, {@link #fail}.
     *
     * <p>Any thread may make these calls, but, {@code fail} apart, each must happen after the one before. They throw
     * nothing, and are ignored once the exchange has ended, failed or been aborted. They run the user's body handler in
     * place.
     */
    interface Receiver {
        /**
         * Reports the status and headers of the final response, not of a 1xx one. Header names are in lower case, and
         * each character of a value stands for one byte, as in ISO-8859-1.
         */
        void head(int status, HttpHeaders headers, HttpClient.Version version);

        /**
         * Hands over the next bytes of the body. The transport must not touch the buffers again, and must hold further
         * data back until {@code more} has been run. {@link #end} and {@link #fail} need not wait for it.
         *
         * @param more asks for the next piece. It is run at most once, on any thread, often before this call returns.
         *     It must not block, but may call the receiver.
         */
        void data(List<ByteBuffer> bytes, Runnable more);

        /** Reports that the body is whole, and that the exchange holds no connection any more. */
        void end();

        /** Reports that no whole response will come. A cause that is no {@link IOException} is wrapped in one. */
        void fail(Throwable cause);
    }
}
