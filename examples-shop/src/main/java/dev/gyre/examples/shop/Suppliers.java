package dev.gyre.examples.shop;

import dev.gyre.http.Http;
import java.io.IOException;
import java.net.http.HttpResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The shop's client of its back ends. The starter's {@code Http} sends the trace along. */
@Component
class Suppliers {
    /** A value, whose context the task that got it had, and the trace header that the back end saw. */
    record Answer(String value, Caller askedBy, @Nullable String traceSent) {}

    private final Http http;
    private final BackEnds backEnds;

    Suppliers(Http http, BackEnds backEnds) {
        this.http = http;
        this.backEnds = backEnds;
    }

    Answer ask(BackEnds.Kind kind, int product) throws Exception {
        HttpResponse<String> response = http.get(backEnds.url(kind) + product).await();
        if (response.statusCode() != 200) {
            throw new IOException(response.uri() + " answered " + response.statusCode());
        }
        String traceSent = response.headers().firstValue("Trace-Seen").orElse(null);
        return new Answer(response.body(), Caller.current(), traceSent);
    }
}
