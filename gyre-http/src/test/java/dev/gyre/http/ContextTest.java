package dev.gyre.http;

import static dev.gyre.http.support.HandTransport.settle;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.EventLoop;
import dev.gyre.http.support.HandTransport;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A transport that adds tracing or tenant headers reads them from the context that it is called in. */
class ContextTest {
    private final ThreadLocal<String> tenant = new ThreadLocal<>();
    private final HandTransport transport = new HandTransport();
    private final List<String> sent = new ArrayList<>();

    private Runnable capture(Runnable work) {
        String captured = tenant.get();
        return () -> {
            String before = tenant.get();
            tenant.set(captured);
            try {
                work.run();
            } finally {
                tenant.set(before);
            }
        };
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aRequestIsSentInItsCallersContextAfterWaitingAndAfterRedirects() throws Exception {
        Transport noting = (request, receiver) -> {
            sent.add(request.uri().getPath() + " as " + tenant.get());
            return transport.exchange(request, receiver);
        };
        Http http = Http.builder().transport(noting).maxRequestsPerHost(1).build();

        EventLoop.builder().context(this::capture).run(() -> {
            tenant.set("red");
            http.get("http://a.test/first");
            tenant.set("blue");
            http.get("http://a.test/second");
            tenant.set("the server's");
            transport.last().reply("done");
            settle();
            transport.last().redirect(302, "/third");
            transport.last().redirect(302, "/fourth");
        });

        assertThat(sent).containsExactly("/first as red", "/second as blue", "/third as blue", "/fourth as blue");
    }
}
