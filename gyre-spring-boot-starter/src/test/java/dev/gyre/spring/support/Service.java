package dev.gyre.spring.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** A Boot service on loopback, and a client of it. It names no class that Boot 4 has moved, so it runs on 3.5 too. */
public final class Service implements AutoCloseable {
    /** The authorization that signs in the service's one user. */
    public static final String ADA = "Basic " + Base64.getEncoder().encodeToString("ada:secret".getBytes(UTF_8));

    private final ConfigurableApplicationContext context;
    private final int port;
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public Service(WebApplicationType type, Class<?> application, String... settings) {
        context = new SpringApplicationBuilder(application)
                .web(type)
                .registerShutdownHook(false)
                .properties(
                        "server.address=127.0.0.1",
                        "server.port=0",
                        "spring.main.banner-mode=off",
                        "spring.security.user.name=ada",
                        "spring.security.user.password=secret",
                        "management.endpoints.web.exposure.include=gyre,health,metrics",
                        "management.tracing.sampling.probability=1")
                .properties(settings)
                .run();
        port = context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    }

    /** Waits for something that gives no signal. The test's own timeout bounds it. */
    public static void eventually(Callable<Boolean> holds) throws Exception {
        while (!holds.call()) {
            Thread.sleep(5);
        }
    }

    public int port() {
        return port;
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    /** Gives Boot's {@code WebServer}. */
    public Object webServer() throws ReflectiveOperationException {
        return context.getClass().getMethod("getWebServer").invoke(context);
    }

    public HttpRequest.Builder request(String path, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
        return headers.length == 0 ? request : request.headers(headers);
    }

    public CompletableFuture<HttpResponse<String>> send(HttpRequest.Builder request) {
        return client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    public HttpResponse<String> get(String path, String... headers) throws Exception {
        return send(request(path, headers)).get();
    }

    public HttpResponse<String> post(String path) throws Exception {
        return send(request(path).POST(HttpRequest.BodyPublishers.noBody())).get();
    }

    @Override
    public void close() {
        context.close();
    }
}
