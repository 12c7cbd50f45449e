package dev.gyre.bench.support;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Virtual threads, found by reflection so that the other benchmarks also load on Java 17. */
@State(Scope.Thread)
public class VirtualThreads {
    final ThreadFactory factory;
    public final ExecutorService executor;

    public VirtualThreads() {
        try {
            Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
            factory = (ThreadFactory) Class.forName("java.lang.Thread$Builder")
                    .getMethod("factory")
                    .invoke(builder);
            executor = (ExecutorService)
                    Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        } catch (ReflectiveOperationException missing) {
            throw new IllegalStateException("This benchmark needs virtual threads. Run it on JDK 25.", missing);
        }
    }

    public Thread start(Runnable body) {
        Thread thread = factory.newThread(body);
        thread.start();
        return thread;
    }

    @TearDown
    public void close() {
        executor.shutdown();
    }
}
