package dev.gyre.support;

import java.util.Map;
import org.slf4j.MDC;

/** SLF4J has no wrapper of its own that carries the MDC to another thread, so an application writes this one. */
public final class Mdc {
    private Mdc() {}

    public static Runnable capture(Runnable work) {
        Map<String, String> captured = MDC.getCopyOfContextMap();
        return () -> {
            Map<String, String> previous = MDC.getCopyOfContextMap();
            MDC.setContextMap(captured == null ? Map.of() : captured);
            try {
                work.run();
            } finally {
                MDC.setContextMap(previous == null ? Map.of() : previous);
            }
        };
    }
}
