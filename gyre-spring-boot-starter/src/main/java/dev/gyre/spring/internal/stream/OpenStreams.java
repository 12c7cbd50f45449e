package dev.gyre.spring.internal.stream;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/**
 * Cuts the streams that outlast the grace at shutdown. Boot's graceful shutdown would wait out its whole timeout for an
 * endless one.
 */
public final class OpenStreams implements ApplicationListener<ContextClosedEvent> {
    private final ApplicationContext context;
    private final Duration grace;

    // Any thread. Each side writes one of these and then reads the other, and whoever removes a stream cuts it.
    private final Set<Consumer<Exception>> open = ConcurrentHashMap.newKeySet();
    private volatile boolean graceIsOver;

    public OpenStreams(ApplicationContext context, Duration grace) {
        this.context = context;
        this.grace = grace;
    }

    /** Has {@code cut} called with the reason, on any thread, unless the result is run first. */
    public Runnable add(Consumer<Exception> cut) {
        open.add(cut);
        if (graceIsOver) {
            cutAll();
        }
        return () -> open.remove(cut);
    }

    @Override
    public void onApplicationEvent(ContextClosedEvent event) {
        // The events of child contexts come here too.
        if (event.getApplicationContext().equals(context)) {
            CompletableFuture.delayedExecutor(TimeUnit.MILLISECONDS.convert(grace), TimeUnit.MILLISECONDS)
                    .execute(this::cutAll);
        }
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    private void cutAll() {
        graceIsOver = true;
        for (Consumer<Exception> cut : List.copyOf(open)) {
            if (open.remove(cut)) {
                cut.accept(new ResponseStatusException(
                        HttpStatus.SERVICE_UNAVAILABLE,
                        "The service is shutting down, and the stream has outlasted gyre.streams.shutdown-grace."));
            }
        }
    }
}
