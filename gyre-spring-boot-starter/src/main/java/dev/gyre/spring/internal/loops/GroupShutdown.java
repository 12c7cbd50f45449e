package dev.gyre.spring.internal.loops;

import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;

/**
 * Drains and closes every {@code LoopGroup} bean, after the web server has stopped and before any bean is destroyed.
 */
final class GroupShutdown implements SmartLifecycle {
    /**
     * Phases stop from the top. Boot's web server has two, 1024 and 2048 below it, in classes that Boot 4 has moved.
     */
    private static final int AFTER_WEB_SERVER = SmartLifecycle.DEFAULT_PHASE - 4096;

    private static final Log LOG = LogFactory.getLog("dev.gyre.spring");

    private final ConfigurableApplicationContext context;
    private final Duration grace;
    private volatile boolean running;

    GroupShutdown(ConfigurableApplicationContext context, Duration grace) {
        this.context = context;
        this.grace = grace;
    }

    @Override
    public void start() {
        running = true;
    }

    @Override
    public void stop() {
        // A drain is for good, and a context that is only stopped, as a cached one of a test is, may start again.
        if (!context.isClosed()) {
            return;
        }
        running = false;
        List<LoopGroup> groups = startedGroups();
        try {
            List<Promise<Boolean>> drains =
                    groups.stream().map(group -> group.drain(grace)).toList();
            drains.forEach(Promise::ignore);
            if (drains.stream().map(Promise::join).toList().contains(false)) {
                LOG.warn("Some of Gyre's tasks were cancelled, since they had not ended " + grace.toMillis()
                        + " ms into the shutdown. To give them longer, raise gyre.loops.drain-grace.");
            }
        } finally {
            groups.forEach(LoopGroup::close);
        }
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return AFTER_WEB_SERVER;
    }

    private List<LoopGroup> startedGroups() {
        ConfigurableListableBeanFactory beans = context.getBeanFactory();
        List<LoopGroup> groups = new ArrayList<>();
        for (String name : beans.getBeanNamesForType(LoopGroup.class, false, false)) {
            if (beans.containsSingleton(name)) {
                groups.add(beans.getBean(name, LoopGroup.class));
            }
        }
        return groups;
    }
}
