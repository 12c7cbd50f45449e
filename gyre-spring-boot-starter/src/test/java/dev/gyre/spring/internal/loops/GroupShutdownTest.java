package dev.gyre.spring.internal.loops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.spring.GyreAutoConfiguration;
import dev.gyre.spring.support.Logged;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;

class GroupShutdownTest {
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final ApplicationContextRunner runner =
            new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(GyreAutoConfiguration.class));

    /** Made after the group, so that the order of destruction alone would close it first. */
    private void addPool(ConfigurableApplicationContext context) {
        ((DefaultListableBeanFactory) context.getBeanFactory())
                .registerDisposableBean("pool", () -> events.add("pool closed"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @SuppressWarnings("CheckReturnValue")
    void tasksFinishBeforeAnyBeanIsDestroyed(boolean applicationsOwnGroup) {
        (applicationsOwnGroup ? runner.withBean(LoopGroup.class, () -> LoopGroup.start(1)) : runner).run(context -> {
            LoopGroup loops = context.getBean(LoopGroup.class);
            addPool(context);
            CompletableFuture<Void> draining = new CompletableFuture<>();
            loops.next().async(() -> {
                Promise.from(draining).await();
                events.add("task finished");
            });

            Thread closing = new Thread(context::close);
            closing.start();
            while (loops.next()
                    .async(() -> true)
                    .otherwise(RejectedExecutionException.class, refused -> false)
                    .await()) {
                Thread.sleep(1);
            }
            draining.complete(null);
            closing.join();

            assertThat(events).containsExactly("task finished", "pool closed");
        });
    }

    @Test
    @SuppressWarnings("CheckReturnValue")
    void aTaskThatOutlastsTheGraceCleansUpBeforeAnyBeanIsDestroyed() {
        runner.withPropertyValues("gyre.loops.drain-grace=10ms").run(context -> {
            CompletableFuture<Void> started = new CompletableFuture<>();
            context.getBean(LoopGroup.class).next().async(() -> {
                try {
                    started.complete(null);
                    Async.sleep(Duration.ofDays(1));
                } finally {
                    Async.uncancellable(() -> Async.offLoop(() -> events.add("cleaned up")));
                }
            });
            addPool(context);
            started.get();

            try (Logged logged = new Logged()) {
                context.close();

                assertThat(events).containsExactly("cleaned up", "pool closed");
                assertThat(logged.lines()).singleElement().asString().contains("gyre.loops.drain-grace");
            }
        });
    }

    @Test
    void aContextThatIsStoppedAndStartedKeepsItsLoops() {
        runner.run(context -> {
            LoopGroup loops = context.getBean(LoopGroup.class);

            context.stop();
            context.start();

            assertThat(loops.next().async(() -> "alive").await()).isEqualTo("alive");
        });
    }
}
