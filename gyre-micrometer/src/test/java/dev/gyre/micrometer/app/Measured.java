package dev.gyre.micrometer.app;

import dev.gyre.Async;
import dev.gyre.micrometer.GyreMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.slf4j.MDC;

/** A program outside the module's packages, so that it can run beside the module path. */
public final class Measured {
    public static void main(String[] args) throws Exception {
        MDC.put("user", "ann");
        Async.run(() -> {
            var registry = new SimpleMeterRegistry();
            GyreMetrics.ofAllLoops().bindTo(registry);
            System.out.println(GyreMetrics.class.getModule().getName() + " "
                    + Async.blocking(() -> MDC.get("user")).await() + " "
                    + registry.get("gyre.tasks").gauge().value() + " "
                    + (registry.get("gyre.lag").timeGauge().value() > 0));
        });
    }
}
