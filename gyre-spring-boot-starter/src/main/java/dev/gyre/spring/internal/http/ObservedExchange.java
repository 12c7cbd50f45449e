package dev.gyre.spring.internal.http;

import dev.gyre.http.Transport;
import io.micrometer.observation.Observation;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Passes a response on, and stops its observation once, before the caller can learn how the exchange has ended. */
final class ObservedExchange implements Transport.Receiver {
    private static final List<String> OUTCOMES =
            List.of("UNKNOWN", "INFORMATIONAL", "SUCCESS", "REDIRECTION", "CLIENT_ERROR", "SERVER_ERROR");

    private final Observation observation;
    private final Transport.Receiver receiver;

    // Any thread: an abort may race with the transport.
    private final AtomicBoolean stopped = new AtomicBoolean();
    private volatile int status;

    private ObservedExchange(Observation observation, Transport.Receiver receiver) {
        this.observation = observation;
        this.receiver = receiver;
    }

    static ObservedExchange start(Observation observation, Transport.Receiver receiver) {
        // The meter of requests in flight takes its tags now, and Spring's clients give it these.
        tag(observation, "CLIENT_ERROR", "UNKNOWN", "none");
        return new ObservedExchange(observation.start(), receiver);
    }

    @Override
    public void head(int status, HttpHeaders headers, HttpClient.Version version) {
        this.status = status;
        receiver.head(status, headers, version);
    }

    @Override
    public void data(List<ByteBuffer> bytes, Runnable more) {
        receiver.data(bytes, more);
    }

    @Override
    public void end() {
        try {
            stop("IO_ERROR", null);
        } finally {
            receiver.end();
        }
    }

    @Override
    public void fail(Throwable cause) {
        try {
            stop("IO_ERROR", cause);
        } finally {
            receiver.fail(cause);
        }
    }

    /** The caller has cancelled, has run out of time, or wants no more of the body. */
    void aborted() {
        stop("CANCELLED", null);
    }

    private void stop(String withoutStatus, @Nullable Throwable failure) {
        if (stopped.getAndSet(true)) {
            return;
        }
        int code = status;
        boolean answered = code != 0 && failure == null;
        tag(
                observation,
                code == 0 ? withoutStatus : Integer.toString(code),
                answered && code / 100 < OUTCOMES.size() ? OUTCOMES.get(code / 100) : "UNKNOWN",
                failure == null ? "none" : failure.getClass().getSimpleName());
        if (failure != null) {
            observation.error(failure);
        }
        observation.stop();
    }

    private static void tag(Observation observation, String status, String outcome, String exception) {
        observation
                .lowCardinalityKeyValue("status", status)
                .lowCardinalityKeyValue("outcome", outcome)
                .lowCardinalityKeyValue("exception", exception);
    }
}
