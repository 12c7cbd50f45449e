package dev.gyre.jdbc;

import dev.gyre.internal.blocking.BlockingBody;
import dev.gyre.internal.blocking.BlockingThread;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.sql.Wrapper;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Stands behind the proxy of one JDBC object, and does what all of them share. Proxies also cover the methods that a
 * later JDBC adds, which a written-out delegate would leave to their defaults.
 */
abstract class Guard<T extends Wrapper> implements InvocationHandler {
    private static final Object[] NO_ARGUMENTS = {};

    final T target;
    final T proxy;

    Guard(Class<? extends T> type, T target) {
        this.target = target;
        this.proxy = type.cast(Proxy.newProxyInstance(Guard.class.getClassLoader(), new Class<?>[] {type}, this));
    }

    abstract ConnectionGuard connection();

    /** Makes a call of the object's own interface. No cancel interrupts the caller meanwhile. */
    abstract @Nullable Object call(Method method, @Nullable Object[] arguments) throws Exception;

    @Override
    public final @Nullable Object invoke(Object self, Method method, @Nullable Object @Nullable [] given)
            throws Exception {
        @Nullable Object[] arguments = given == null ? NO_ARGUMENTS : given;
        if (method.getDeclaringClass() == Object.class) {
            return switch (method.getName()) {
                case "equals" -> self == arguments[0];
                case "hashCode" -> System.identityHashCode(self);
                default -> target.toString();
            };
        }
        // The hold of the open connection covers only its opener: not another thread, nor a later blocking call.
        Runnable release = BlockingBody.current() == null ? null : BlockingThread.holdInterrupts();
        try {
            if (method.getDeclaringClass() != Wrapper.class) {
                return call(method, arguments);
            }
            Class<?> type = (Class<?>) Objects.requireNonNull(arguments[0], "type");
            return method.getName().equals("unwrap") ? unwrap(type) : isWrapperFor(type);
        } finally {
            if (release != null) {
                release.run();
            }
        }
    }

    /** Hands the call to the pool's or the driver's object. */
    final @Nullable Object forward(Method method, @Nullable Object[] arguments) throws Exception {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof Exception thrown ? thrown : e;
        }
    }

    private Object unwrap(Class<?> type) throws SQLException {
        if (type.isInstance(proxy)) {
            return proxy;
        }
        Object inner = type.isInstance(target) ? target : target.unwrap(type);
        connection().noteUnwrapped();
        return inner;
    }

    private boolean isWrapperFor(Class<?> type) throws SQLException {
        return type.isInstance(proxy) || type.isInstance(target) || target.isWrapperFor(type);
    }
}
