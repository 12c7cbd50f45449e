package dev.gyre.http.internal.client;

import dev.gyre.http.internal.Authority;
import dev.gyre.http.internal.message.Requests;
import java.io.IOException;
import java.net.http.HttpRequest;
import javax.net.ssl.SSLHandshakeException;

/** Says why a handshake failed, where the JDK's TLS does not. */
final class TlsFailures {
    private static final int MOST_CAUSES = 8;

    private TlsFailures() {}

    /** The JDK checks no certificate against a name with an underscore, whichever client asks it to. */
    static IOException explained(IOException failure, HttpRequest request) {
        if (!(failure instanceof SSLHandshakeException)
                || !Authority.of(request.uri()).host().contains("_")) {
            return failure;
        }
        Throwable cause = failure;
        for (int depth = 0; cause != null && depth < MOST_CAUSES; depth++, cause = cause.getCause()) {
            if (String.valueOf(cause.getMessage()).contains("Illegal given domain name")) {
                IOException explained = new SSLHandshakeException(Requests.describe(request) + " failed: the JDK's"
                        + " TLS refuses a host name with an underscore. Use OkHttpTransport, which checks names"
                        + " itself, or reach the host by another name.");
                explained.initCause(failure);
                return explained;
            }
        }
        return failure;
    }
}
