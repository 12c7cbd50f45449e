package dev.gyre.http.internal.jdk;

import static dev.gyre.http.support.HandTransport.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.channels.UnresolvedAddressException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The JDK's client under {@code Http}, on real sockets. {@code TransportContract} has the rest. */
class JdkClientTest {
    private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final String url = "http://127.0.0.1:" + listener.getLocalPort() + "/";

    JdkClientTest() throws IOException {}

    @AfterEach
    void closeTheListener() throws IOException {
        listener.close();
    }

    private static void answer(Socket connection) throws IOException {
        InputStream in = connection.getInputStream();
        for (int lastFour = 0; lastFour != 0x0d0a0d0a; ) {
            int next = in.read();
            assertThat(next).as("the request's next byte").isNotNegative();
            lastFour = lastFour << 8 | next;
        }
        connection.getOutputStream().write(OK.getBytes(UTF_8));
    }

    private static Set<Thread> clientThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().matches("gyre-http-.*|HttpClient-.*-SelectorManager"))
                .collect(Collectors.toSet());
    }

    @Test
    void closingEndsTheConnectionsAndThreadsOfItsOwnClient() throws Exception {
        Set<Thread> others = clientThreads();
        Http http = Http.create();
        Promise<HttpResponse<String>> response = http.get(url);
        try (Socket pooled = listener.accept()) {
            answer(pooled);
            assertThat(response.await().body()).isEqualTo("ok");
            Set<Thread> own = clientThreads();
            own.removeAll(others);
            assertThat(own).hasSizeGreaterThan(1).allMatch(Thread::isDaemon);

            http.close();

            pooled.setSoTimeout(25_000);
            assertThat(pooled.getInputStream().read()).isEqualTo(-1);
            for (Thread thread : own) {
                thread.join(25_000);
            }
            assertThat(own).noneMatch(Thread::isAlive);
        }
    }

    @Test
    void closingLeavesTheUsersClientOpen() throws Exception {
        HttpClient client = HttpClient.newHttpClient();
        Http.using(Transport.jdk(client)).close();

        CompletableFuture<HttpResponse<String>> response =
                client.sendAsync(request(url).build(), BodyHandlers.ofString());
        try (Socket connection = listener.accept()) {
            answer(connection);

            assertThat(response.get().body()).isEqualTo("ok");
        }
    }

    @Test
    void aClientThatFollowsRedirectsIsRefusedWithTheRemedy() {
        HttpClient following = HttpClient.newBuilder()
                .followRedirects(HttpClient.Redirect.NORMAL)
                .build();

        assertThatThrownBy(() -> Transport.jdk(following))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("followRedirects(Redirect.NEVER)");
    }

    @Test
    void aResponseDoesNotCostAThread() throws Exception {
        try (Http http = Http.create()) {
            Promise<?> response = http.get(url);
            try (Socket connection = listener.accept()) {
                long before = ManagementFactory.getThreadMXBean().getTotalStartedThreadCount();
                for (int i = 0; i < 200; i++) {
                    answer(connection);
                    response.await();
                    response = http.get(url);
                }
                response.cancel();

                assertThat(ManagementFactory.getThreadMXBean().getTotalStartedThreadCount() - before)
                        .isLessThan(100);
            }
        }
    }

    @Test
    void anAddressThatDoesNotResolveIsAnUnknownHost() {
        Throwable asTheJdkReportsIt =
                new ConnectException().initCause(new ConnectException().initCause(new UnresolvedAddressException()));

        assertThat(JdkTransport.explained(asTheJdkReportsIt, URI.create("http://a.test/")))
                .isInstanceOf(UnknownHostException.class)
                .hasMessageContaining("a.test");
    }
}
