package dev.gyre.internal.thread;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/** Virtual threads, reached from Java 17 bytecode. */
public final class VirtualThreads {
    private static final @Nullable ThreadFactory FACTORY = findFactory();
    private static final @Nullable MethodHandle IS_VIRTUAL = findIsVirtual();
    private static final @Nullable MethodHandle WITH_SCHEDULER = findWithScheduler();

    private static final @Nullable Field JDK_SCHEDULER = WITH_SCHEDULER == null ? null : findJdkScheduler();

    private VirtualThreads() {}

    static boolean exist() {
        return FACTORY != null;
    }

    static boolean takeSchedulers() {
        return JDK_SCHEDULER != null;
    }

    /** Gives the scheduler of ordinary virtual threads. Only for a JVM that {@link #takeSchedulers}. */
    static Executor jdkScheduler() {
        try {
            return (Executor) Objects.requireNonNull(JDK_SCHEDULER).get(null);
        } catch (IllegalAccessException e) {
            throw unchecked(e);
        }
    }

    public static boolean isVirtual(Thread thread) {
        try {
            return IS_VIRTUAL != null && (boolean) IS_VIRTUAL.invokeExact(thread);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    /** Makes an unstarted virtual thread. */
    public static Thread unstarted(Runnable body) {
        if (FACTORY == null) {
            throw new UnsupportedOperationException("Virtual threads need Java 21");
        }
        return FACTORY.newThread(body);
    }

    /** Makes an unstarted virtual thread that runs wherever {@code scheduler} runs it. */
    static Thread unstarted(Executor scheduler, Runnable body) {
        if (WITH_SCHEDULER == null) {
            throw new UnsupportedOperationException("java.lang is not open to Gyre");
        }
        try {
            return (Thread) WITH_SCHEDULER.invokeExact(scheduler, body);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    private static RuntimeException unchecked(Throwable thrown) {
        if (thrown instanceof Error error) {
            throw error;
        }
        return thrown instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(thrown);
    }

    private static @Nullable ThreadFactory findFactory() {
        if (Runtime.version().feature() < 21) {
            return null;
        }
        try {
            Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
            return (ThreadFactory) Class.forName("java.lang.Thread$Builder")
                    .getMethod("factory")
                    .invoke(builder);
        } catch (ReflectiveOperationException e) {
            return null;
        }
    }

    private static @Nullable MethodHandle findIsVirtual() {
        try {
            return MethodHandles.publicLookup().findVirtual(Thread.class, "isVirtual", methodType(boolean.class));
        } catch (ReflectiveOperationException e) {
            return null;
        }
    }

    private static @Nullable MethodHandle findWithScheduler() {
        // Before Java 24 a monitor pins its thread, so no await inside synchronized could leave the carrier.
        if (Runtime.version().feature() < 24) {
            return null;
        }
        try {
            Class<?> builder = Class.forName("java.lang.ThreadBuilders$VirtualThreadBuilder");
            MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(builder, MethodHandles.lookup());
            MethodHandle construct = lookup.findConstructor(builder, methodType(void.class, Executor.class));
            MethodHandle unstarted = lookup.findVirtual(builder, "unstarted", methodType(Thread.class, Runnable.class));
            // A JVM without continuations refuses here, rather than at the first task.
            Object unused = construct.invoke((Executor) Runnable::run);
            return MethodHandles.filterArguments(unstarted, 0, construct);
        } catch (Throwable unavailable) {
            return null;
        }
    }

    /** It is read only when needed, since that starts threads of the JDK. */
    private static @Nullable Field findJdkScheduler() {
        try {
            Class<?> type = Class.forName("java.lang.VirtualThread", false, null);
            Field field = type.getDeclaredField("DEFAULT_SCHEDULER");
            field.setAccessible(true);
            return Executor.class.isAssignableFrom(field.getType()) ? field : null;
        } catch (Throwable unavailable) {
            return null;
        }
    }
}
