package dev.gyre.micrometer.internal;

import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.function.Supplier;

/** Registers the accessors that, unlike those of observations and Spring Security, do not register themselves. */
final class UsualAccessors {
    private UsualAccessors() {}

    static void addTo(ContextRegistry registry) {
        // Lambdas, since a constructor reference would load the class outside the guard.
        if (isPresent("org.slf4j.MDC")) {
            add(registry, () -> new MdcAccessor(), "the MDC", "context-propagation 1.1.2");
        }
        if (isPresent("org.springframework.web.context.request.RequestContextHolder")
                && isPresent("jakarta.servlet.http.HttpServletRequest")) {
            add(registry, () -> new RequestAccessor(), "Spring's request", "spring-web 6.2");
        }
    }

    static boolean isPresent(String className) {
        try {
            Class<?> found = Class.forName(className, false, UsualAccessors.class.getClassLoader());
            // It may be on the class path while this is on the module path.
            UsualAccessors.class.getModule().addReads(found.getModule());
            return true;
        } catch (ClassNotFoundException | LinkageError absent) {
            return false;
        }
    }

    private static void add(
            ContextRegistry registry, Supplier<ThreadLocalAccessor<?>> maker, String what, String needs) {
        try {
            ThreadLocalAccessor<?> accessor = maker.get();
            if (registry.getThreadLocalAccessors().stream()
                    .noneMatch(users -> users.key().equals(accessor.key()))) {
                registry.registerThreadLocalAccessor(accessor);
            }
        } catch (LinkageError tooOld) {
            System.getLogger("dev.gyre")
                    .log(
                            System.Logger.Level.WARNING,
                            "Gyre cannot carry " + what + " into tasks. Use " + needs + " or later.",
                            tooOld);
        }
    }
}
