package dev.gyre.internal.runtime;

import static dev.gyre.support.Awaits.HOUR;
import static dev.gyre.support.Awaits.MOMENT;
import static dev.gyre.support.Awaits.onNewThread;
import static dev.gyre.support.Awaits.suspendForever;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.Promise;
import dev.gyre.support.ChildJvm;
import dev.gyre.support.Connection;
import dev.gyre.support.Eventually;
import dev.gyre.support.Hog;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.lang.reflect.Constructor;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** What Gyre starts, keeps and lets go of, which only a fresh JVM shows. */
@SuppressWarnings("CheckReturnValue")
class JvmLifeTest {
    static final class CountsThreadsAndSelectors {
        public static void main(String[] args) throws Exception {
            Set<Thread> before = Thread.getAllStackTraces().keySet();
            Async.run(() -> {
                Async.timeout(HOUR, () -> Async.sleep(MOMENT));
                Promise.resolved(1).then(one -> one).await();
            });
            Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> !before.contains(thread))
                    .forEach(thread -> System.out.println("started " + thread.getName()));
        }
    }

    static final class UsesEverythingAndReturns {
        public static void main(String[] args) throws Exception {
            System.out.println(Promise.resolved(41).then(value -> value + 1).await());
            Async.async(() -> Async.sleep(HOUR));
            Async.blocking(() -> Thread.sleep(HOUR.toMillis()));
            try (EventLoop loop = EventLoop.builder()
                            .onUnhandled(stuck -> {})
                            .closeTimeout(Duration.ZERO)
                            .start();
                    Connection connection = Connection.open()) {
                loop.async(() -> Async.uncancellable(() -> suspendForever()));
                loop.async(() -> Async.blocking(() -> new Semaphore(0).acquireUninterruptibly())
                        .await());
                loop.async(() -> Async.blocking(() -> 1).await()).await();
                loop.writable(connection.near()).await();
            }
            Eventually.until(
                    "every other thread that could keep the JVM alive to end",
                    () -> Thread.getAllStackTraces().keySet().stream()
                                    .filter(thread -> !thread.isDaemon())
                                    .count()
                            == 1);
        }
    }

    static final class LeavesHandlersBehind {
        public static void main(String[] args) {
            Promise.resolved("last words").always(() -> Thread.sleep(100)).thenAccept(System.out::println);
            Hog.HANDLERS_QUEUE_HANDLERS.start(EventLoop.current(), new AtomicBoolean());
        }
    }

    static final class LeavesALoopOpen {
        public static void main(String[] args) {
            Thread main = Thread.currentThread();
            EventLoop loop = EventLoop.start();
            loop.async(() -> {
                Async.blocking(() -> main.join()).await();
                Async.sleep(Duration.ofMillis(100));
                System.out.println("outlived main");
                loop.close();
            });
        }
    }

    static final class ExitsInATask {
        public static void main(String[] args) throws Exception {
            Async.async(() -> System.exit(3)).await();
        }
    }

    /** The first user of Gyre in its JVM, so that every lasting thread is started on its behalf. */
    public static final class Plugin implements Callable<Object> {
        private static final ThreadLocal<Object> INHERITED = new InheritableThreadLocal<>();

        @Override
        public Object call() throws Exception {
            INHERITED.set(this);
            Thread.currentThread().setContextClassLoader(getClass().getClassLoader());
            Async.async(() -> Async.blocking(() -> this).await())
                    .then(self -> self)
                    .await();
            return EventLoop.builder().onUnhandled(lost -> {}).run(() -> {
                Promise.rejected(new IOException());
                return Async.timeout(
                        Duration.ofHours(1),
                        () -> Async.map(List.of(1), item -> this).await());
            });
        }
    }

    static final class UnloadsAPlugin {
        public static void main(String[] args) throws Exception {
            Eventually.collected(runPlugin());
        }

        private static WeakReference<ClassLoader> runPlugin() throws Exception {
            String name = JvmLifeTest.class.getName() + "$Plugin";
            URL classes =
                    JvmLifeTest.class.getProtectionDomain().getCodeSource().getLocation();
            try (URLClassLoader loader = new URLClassLoader(new URL[] {classes}) {
                @Override
                protected Class<?> loadClass(String wanted, boolean resolve) throws ClassNotFoundException {
                    return wanted.equals(name) ? findClass(wanted) : super.loadClass(wanted, resolve);
                }
            }) {
                Constructor<?> plugin = loader.loadClass(name).getConstructor();
                onNewThread((Callable<?>) plugin.newInstance()).get();
                return new WeakReference<>(loader);
            }
        }
    }

    @Test
    void aRunWithOnlyTimersAndHandlersOpensNoSelectorAndStartsNoThreadButTheWatchdog() throws Exception {
        List<String> lines = ChildJvm.of(CountsThreadsAndSelectors.class)
                .option("-verbose:class")
                .run()
                .assertSucceeded()
                .out()
                .lines()
                .toList();

        assertThat(lines).filteredOn(line -> line.startsWith("started ")).containsExactly("started gyre-watchdog");
        assertThat(lines)
                .anyMatch(line -> line.contains(" dev.gyre.Async "))
                .noneMatch(line -> line.contains(" sun.nio.ch.SelectorImpl "));
    }

    @Test
    void nothingKeepsTheJvmAliveOnceItsLoopsAreClosed() throws Exception {
        assertThat(ChildJvm.of(UsesEverythingAndReturns.class)
                        .run()
                        .assertSucceeded()
                        .out())
                .isEqualToIgnoringNewLines("42");
    }

    @Test
    void theSharedLoopsReadyHandlersGetABoundedTimeAtExit() throws Exception {
        assertThat(ChildJvm.of(LeavesHandlersBehind.class)
                        .run()
                        .assertSucceeded()
                        .out())
                .contains("last words");
    }

    @Test
    void aStartedLoopKeepsTheJvmAliveUntilItIsClosed() throws Exception {
        assertThat(ChildJvm.of(LeavesALoopOpen.class).run().assertSucceeded().out())
                .contains("outlived main");
    }

    @Test
    void aTaskOfTheSharedLoopMayExitTheJvm() throws Exception {
        assertThat(ChildJvm.of(ExitsInATask.class).run().exitStatus()).isEqualTo(3);
    }

    @Test
    void noThreadThatGyreStartedPinsTheClassLoaderOfItsFirstUser() throws Exception {
        ChildJvm.of(UnloadsAPlugin.class).run().assertSucceeded();
    }
}
