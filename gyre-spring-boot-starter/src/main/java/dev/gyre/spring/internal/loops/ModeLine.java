package dev.gyre.spring.internal.loops;

import dev.gyre.Async;
import dev.gyre.internal.registry.AllLoops;
import java.util.Objects;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ConfigurableApplicationContext;

/** Logs the switching mode at start-up, and how to get the fastest. */
final class ModeLine implements SmartInitializingSingleton {
    private static final int FIRST_CARRYING_JAVA = 24;

    private final ConfigurableApplicationContext context;

    ModeLine(ConfigurableApplicationContext context) {
        this.context = context;
    }

    @Override
    public void afterSingletonsInstantiated() {
        boolean virtualThreads =
                context.getEnvironment().getProperty("spring.threads.virtual.enabled", Boolean.class, false);
        LogFactory.getLog("dev.gyre.spring")
                .info(text(AllLoops.bestMode(), Runtime.version().feature(), virtualThreads));
    }

    static String text(String mode, int java, boolean virtualThreads) {
        String line = "Gyre's switching mode: " + mode;
        if (mode.equals("carried")) {
            return line + ", the fastest."
                    + (virtualThreads
                            ? " Async.run hands over instead where Spring calls it on a virtual thread."
                            : "");
        }
        return line + ". For the fastest, run "
                + (java < FIRST_CARRYING_JAVA ? "on Java " + FIRST_CARRYING_JAVA + " or later " : "")
                + "with --add-opens java.base/java.lang="
                + Objects.requireNonNullElse(Async.class.getModule().getName(), "ALL-UNNAMED");
    }
}
