package dev.gyre.bench.service.spring;

import dev.gyre.bench.service.Launch;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** The nginx that every controller asks twice at once, and then once more with both answers. */
public record BackEnd(int port) {
    /** Long, so that a server which has only just started meets it. */
    public static final Duration DEADLINE = Duration.ofSeconds(20);

    /** Gives the URL that answers with the word. */
    public String echo(String word) {
        return "http://" + Launch.HOST + ":" + port + "/echo?" + word;
    }

    public HttpRequest request(String word) {
        return HttpRequest.newBuilder(URI.create(echo(word))).build();
    }

    public static String body(HttpResponse<String> response) {
        if (response.statusCode() != 200) {
            throw new IllegalStateException("nginx answered " + response.statusCode() + ".");
        }
        return response.body();
    }
}
