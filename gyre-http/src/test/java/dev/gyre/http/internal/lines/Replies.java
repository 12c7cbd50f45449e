package dev.gyre.http.internal.lines;

import static dev.gyre.http.support.HandTransport.request;

import dev.gyre.EventLoop;
import dev.gyre.http.Http;
import dev.gyre.http.ServerEvent;
import dev.gyre.http.support.HandTransport;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads a body that comes in given pieces, through a real {@code Http}. It is called in a task. */
final class Replies {
    static final HttpRequest REQUEST = request("http://feed.test/news").build();

    private Replies() {}

    /** Gives the body whole, cut in two at each byte, and cut at every byte. */
    static List<List<byte[]>> everyCut(byte[] body) {
        List<List<byte[]>> cuts = new ArrayList<>();
        List<byte[]> singles = new ArrayList<>();
        for (int at = 0; at < body.length; at++) {
            byte[] rest = Arrays.copyOfRange(body, at, body.length);
            cuts.add(at == 0 ? List.of(rest) : List.of(Arrays.copyOf(body, at), rest));
            singles.add(new byte[] {body[at]});
        }
        cuts.add(singles);
        return cuts;
    }

    static List<String> lines(List<byte[]> pieces, String... headers) throws Exception {
        return serving(200, pieces, headers).lines(REQUEST).toList();
    }

    static List<ServerEvent> events(List<byte[]> pieces, String... headers) throws Exception {
        return serving(200, pieces, headers).events(REQUEST).toList();
    }

    static Http serving(int status, List<byte[]> pieces, String... headers) {
        return Http.using((request, receiver) -> {
            EventLoop loop = EventLoop.current();
            loop.execute(() -> {
                HandTransport.Sent sent = new HandTransport.Sent(request, receiver, loop).head(status, headers);
                pieces.forEach(sent::data);
                sent.end();
            });
            return () -> {};
        });
    }
}
