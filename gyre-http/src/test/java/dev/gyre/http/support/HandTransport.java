package dev.gyre.http.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.EventLoop;
import dev.gyre.http.Transport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;

/** A transport with no thread and no socket: the test plays the server, step by step. */
public final class HandTransport implements Transport {
    public final List<Sent> sent = new CopyOnWriteArrayList<>();

    @Override
    public Runnable exchange(HttpRequest request, Receiver receiver) {
        Sent exchange = new Sent(request, receiver, EventLoop.current());
        sent.add(exchange);
        return exchange.aborts::incrementAndGet;
    }

    public Sent last() {
        return sent.get(sent.size() - 1);
    }

    public List<String> urls() {
        return sent.stream().map(each -> each.request.uri().toString()).toList();
    }

    public static HttpRequest.Builder request(String url) {
        return HttpRequest.newBuilder(URI.create(url));
    }

    /** Lets the current loop finish what is ready, and what that makes ready. */
    public static void settle() throws Exception {
        for (int turn = 0; turn < 5; turn++) {
            EventLoop.current().idle().await();
        }
    }

    public static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    public static byte[] deflate(byte[] content, boolean bare) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, bare);
        try (DeflaterOutputStream out = new DeflaterOutputStream(packed, deflater)) {
            out.write(content);
        }
        deflater.end();
        return packed.toByteArray();
    }

    public static final class Sent {
        public final HttpRequest request;
        public final Receiver receiver;
        public final EventLoop loop;
        public final AtomicInteger aborts = new AtomicInteger();
        public final AtomicInteger askedForMore = new AtomicInteger();

        public Sent(HttpRequest request, Receiver receiver, EventLoop loop) {
            this.request = request;
            this.receiver = receiver;
            this.loop = loop;
        }

        public Sent head(int status, String... namesAndValues) {
            Map<String, List<String>> headers = new HashMap<>();
            for (int i = 0; i < namesAndValues.length; i += 2) {
                headers.put(namesAndValues[i], List.of(namesAndValues[i + 1]));
            }
            receiver.head(status, HttpHeaders.of(headers, (name, value) -> true), HttpClient.Version.HTTP_1_1);
            return this;
        }

        public Sent data(String text) {
            return data(text.getBytes(UTF_8));
        }

        public Sent data(byte[] bytes) {
            receiver.data(List.of(ByteBuffer.wrap(bytes)), askedForMore::incrementAndGet);
            return this;
        }

        public void end() {
            receiver.end();
        }

        public void reply(String text) {
            head(200).data(text).end();
        }

        public void redirect(int status, String location) throws Exception {
            head(status, "Location", location).end();
            settle();
        }

        public List<String> header(String name) {
            return request.headers().allValues(name);
        }
    }
}
