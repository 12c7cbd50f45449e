package dev.gyre.jdbc;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.Statement;
import java.util.concurrent.Callable;
import javax.sql.DataSource;

/** Sits between the wrapper and a real pool, to put the calls of a race in a chosen order. */
interface Tap {
    Object around(String method, Callable<Object> call) throws Exception;

    static DataSource under(DataSource pool, Tap tap) {
        return CancellableDataSource.of((DataSource) tapped(DataSource.class, pool, tap));
    }

    private static Object tapped(Class<?> type, Object target, Tap tap) {
        return Proxy.newProxyInstance(Tap.class.getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> {
            Object result = tap.around(method.getName(), () -> {
                try {
                    return method.invoke(target, arguments);
                } catch (InvocationTargetException e) {
                    throw (Exception) e.getCause();
                }
            });
            Class<?> returned = method.getReturnType();
            return returned == Connection.class || returned == Statement.class ? tapped(returned, result, tap) : result;
        });
    }
}
