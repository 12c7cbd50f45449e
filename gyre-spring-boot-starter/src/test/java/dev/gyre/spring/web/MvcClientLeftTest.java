package dev.gyre.spring.web;

import static dev.gyre.spring.support.Service.eventually;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.spring.support.Logged;
import dev.gyre.spring.support.Service;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.net.Socket;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.DeferredResultProcessingInterceptor;
import org.springframework.web.context.request.async.WebAsyncUtils;

/** Has a service of its own, since after a failed write Tomcat's graceful shutdown waits out its whole timeout. */
class MvcClientLeftTest {
    @EnableAutoConfiguration
    @RestController
    static class Application {
        final WebContract.Endless endless = new WebContract.Endless();

        @GetMapping("/")
        Promise<Void> endless(HttpServletRequest request) {
            // Tomcat learns that the client has left only when a write fails.
            WebAsyncUtils.getAsyncManager(request)
                    .registerDeferredResultInterceptors(new DeferredResultProcessingInterceptor() {
                        @Override
                        public <T> void preProcess(NativeWebRequest web, DeferredResult<T> result) throws Exception {
                            eventually(
                                    () -> failsToWrite(request.getAsyncContext().getResponse()));
                        }
                    });
            return Async.async(endless::run);
        }

        private static boolean failsToWrite(ServletResponse response) {
            try {
                response.getOutputStream().write(' ');
                response.flushBuffer();
                return false;
            } catch (IOException left) {
                return true;
            }
        }
    }

    @Test
    void theTaskIsCancelledWhenTheServerLearnsThatTheClientHasLeft() throws Exception {
        try (Service service = new Service(
                        WebApplicationType.SERVLET,
                        Application.class,
                        "server.shutdown=immediate",
                        "spring.mvc.async.request-timeout=1h");
                Logged logged = new Logged()) {
            WebContract.Endless endless = service.bean(Application.class).endless;
            try (Socket client = new Socket("127.0.0.1", service.port())) {
                String request = "GET / HTTP/1.1\r\nHost: localhost\r\nAuthorization: " + Service.ADA + "\r\n\r\n";
                client.getOutputStream().write(request.getBytes(US_ASCII));
                endless.started.get();
            }

            assertThat(endless.ended.get()).isInstanceOf(CancellationException.class);
            service.close();
            assertThat(logged.lines()).isEmpty();
        }
    }
}
