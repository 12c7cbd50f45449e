package dev.gyre.micrometer;

import dev.gyre.EventLoop;
import dev.gyre.LoopGroup;
import dev.gyre.internal.registry.AllLoops;
import dev.gyre.internal.registry.Lag;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;

/**
 * Binds loops to a {@link MeterRegistry}, as {@code gyre.tasks}, {@code gyre.queue}, {@code gyre.lag} and {@code
 * gyre.unhandled}, each with the tag {@code loop}. Binding a name again replaces its meters.
 *
 * <p>The meters work only when they are read. They hold a loop weakly, and set no timer on it.
 */
@SuppressWarnings("exports") // micrometer-core is optional, so the module of a user who calls this requires it itself
public final class GyreMetrics implements MeterBinder {
    private static final String TAG = "loop";
    private static final String TASKS = "gyre.tasks";
    private static final String QUEUE = "gyre.queue";
    private static final String LAG = "gyre.lag";
    private static final String UNHANDLED = "gyre.unhandled";

    private final Consumer<MeterRegistry> binding;

    private GyreMetrics(Consumer<MeterRegistry> binding) {
        this.binding = binding;
    }

    /** Measures one loop, tagged with its name. */
    public static GyreMetrics of(EventLoop loop) {
        Objects.requireNonNull(loop, "loop");
        return new GyreMetrics(registry -> bindOne(registry, loop));
    }

    /** Measures each loop of a group, tagged with its name. */
    public static GyreMetrics of(LoopGroup group) {
        List<EventLoop> loops = Objects.requireNonNull(group, "group").loops();
        return new GyreMetrics(registry -> loops.forEach(loop -> bindOne(registry, loop)));
    }

    /**
     * Measures all the loops of this JVM together, those of {@code Async.run} included, tagged {@code all}. The lag is
     * the worst loop's, and the rest are totals.
     */
    public static GyreMetrics ofAllLoops() {
        AllLoops.startListing();
        return new GyreMetrics(GyreMetrics::bindAll);
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        binding.accept(Objects.requireNonNull(registry, "registry"));
    }

    private static void bindOne(MeterRegistry registry, EventLoop subject) {
        Lag lag = new Lag();
        bind(
                registry,
                nameOf(subject),
                subject,
                loop -> loop.stats().liveTasks(),
                loop -> loop.stats().readyQueue(),
                lag::of,
                EventLoop::unhandledFailures);
    }

    private static void bindAll(MeterRegistry registry) {
        Lag lag = new Lag();
        bind(
                registry,
                "all",
                AllLoops.class,
                all -> total(EventLoop.Stats::liveTasks),
                all -> total(EventLoop.Stats::readyQueue),
                all -> lag.worst(),
                all -> AllLoops.unhandledFailures());
    }

    private static double total(ToIntFunction<EventLoop.Stats> counter) {
        return AllLoops.open().stream().map(EventLoop::stats).mapToInt(counter).sum();
    }

    /** Micrometer holds {@code subject} weakly, so the functions must not hold it at all. */
    private static <S> void bind(
            MeterRegistry registry,
            String name,
            S subject,
            ToDoubleFunction<S> tasks,
            ToDoubleFunction<S> queue,
            ToDoubleFunction<S> lagInNanos,
            ToDoubleFunction<S> unhandled) {
        // A registry would keep the older meters, which read a loop that this one has replaced.
        for (String meter : List.of(TASKS, QUEUE, LAG, UNHANDLED)) {
            registry.find(meter).tag(TAG, name).meters().forEach(registry::remove);
        }
        Gauge.builder(TASKS, subject, tasks)
                .description("Tasks that have been started and have not ended")
                .tag(TAG, name)
                .register(registry);
        Gauge.builder(QUEUE, subject, queue)
                .description("Handlers and tasks that are waiting for their turn to run")
                .tag(TAG, name)
                .register(registry);
        TimeGauge.builder(LAG, subject, TimeUnit.NANOSECONDS, lagInNanos)
                .description("How long new work waits for the loop")
                .tag(TAG, name)
                .register(registry);
        FunctionCounter.builder(UNHANDLED, subject, unhandled)
                .description("Failures that nothing looked at")
                .tag(TAG, name)
                .register(registry);
    }

    /** A loop gives its name only in its description, between quotes. */
    private static String nameOf(EventLoop loop) {
        String description = loop.toString();
        return description.substring(description.indexOf('"') + 1, description.lastIndexOf('"'));
    }
}
