package dev.gyre.http.internal.jdk;

import dev.gyre.http.Http;
import java.net.http.HttpClient;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The JDK client of an {@link Http} that was given no transport, and the means to stop its threads. */
public final class OwnedJdkClient {
    private static final AtomicInteger THREAD_NUMBERS = new AtomicInteger();

    private final ThreadPoolExecutor workers = new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 60, TimeUnit.SECONDS, new SynchronousQueue<>(), OwnedJdkClient::newWorker);
    private final HttpClient client = HttpClient.newBuilder().executor(workers).build();
    private final @Nullable Thread selector = Runtime.version().feature() < 21 ? selectorOf(client) : null;

    public HttpClient client() {
        return client;
    }

    /** Closes the pooled connections and ends the threads, without waiting for either. */
    public void close() {
        if (Runtime.version().feature() >= 21) {
            try {
                HttpClient.class.getMethod("shutdownNow").invoke(client);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("Could not shut down the JDK's HTTP client.", e);
            }
        } else if (selector != null) {
            selector.interrupt();
        }
        // Not shutdown(): the client still hands over work while it winds down, and must not be refused.
        workers.setKeepAliveTime(1, TimeUnit.MILLISECONDS);
    }

    private static Thread newWorker(Runnable work) {
        String name = "gyre-http-" + THREAD_NUMBERS.incrementAndGet();
        Thread worker = new Thread(null, work, name, 0, /* inheritThreadLocals= */ false);
        worker.setDaemon(true);
        worker.setContextClassLoader(OwnedJdkClient.class.getClassLoader());
        return worker;
    }

    /**
     * Before Java 21 a client cannot be closed, and keeps its connections until it is collected. But it does shut down
     * when its selector thread is interrupted. That thread starts in its creator's group, and bears the number that
     * the client's {@code toString} ends with.
     */
    private static @Nullable Thread selectorOf(HttpClient client) {
        String description = client.toString();
        String number = description.substring(description.lastIndexOf('(') + 1, description.length() - 1);
        String name = "HttpClient-" + number + "-SelectorManager";
        Thread[] threads = new Thread[2 * Thread.activeCount() + 16];
        for (int i = Thread.enumerate(threads) - 1; i >= 0; i--) {
            if (threads[i].getName().equals(name)) {
                return threads[i];
            }
        }
        return null;
    }
}
