package dev.gyre.okhttp;

import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import okhttp3.Connection;
import okhttp3.Protocol;
import okio.BufferedSink;
import okio.BufferedSource;
import org.jspecify.annotations.Nullable;

/**
 * The buffered streams of an HTTP/1 connection, for the thread of the call that holds it. OkHttp's API does not reach
 * them, and its module does not open their package.
 */
record Streams(BufferedSource source, BufferedSink sink) {
    private static final @Nullable Access ACCESS = Access.find();

    private interface Getter {
        Object from(Connection connection) throws ReflectiveOperationException;
    }

    private record Access(Class<?> type, Getter source, Getter sink) {
        static @Nullable Access find() {
            try {
                String name = Connection.class.getPackageName() + ".internal.connection.RealConnection";
                Class<?> type = Class.forName(name, false, Connection.class.getClassLoader());
                return new Access(type, getter(type, "source", "getSource"), getter(type, "sink", "getSink"));
            } catch (ReflectiveOperationException | InaccessibleObjectException | SecurityException outOfReach) {
                return null;
            }
        }

        /** Older versions keep each stream in a field, and newer ones keep both in one object. */
        private static Getter getter(Class<?> type, String field, String method) throws ReflectiveOperationException {
            try {
                return open(type, field)::get;
            } catch (NoSuchFieldException newer) {
                Field both = open(type, "socket");
                Method one = both.getType().getMethod(method);
                return connection -> one.invoke(both.get(connection));
            }
        }

        private static Field open(Class<?> type, String name) throws NoSuchFieldException {
            Field field = type.getDeclaredField(name);
            field.setAccessible(true);
            return field;
        }
    }

    static boolean isHttp1(Connection connection) {
        return connection.protocol() == Protocol.HTTP_1_1 || connection.protocol() == Protocol.HTTP_1_0;
    }

    /** Returns null for HTTP/2, and if the streams are out of reach. */
    static @Nullable Streams of(Connection connection) {
        if (ACCESS == null || !ACCESS.type().isInstance(connection) || !isHttp1(connection)) {
            return null;
        }
        try {
            return ACCESS.source().from(connection) instanceof BufferedSource source
                            && ACCESS.sink().from(connection) instanceof BufferedSink sink
                    ? new Streams(source, sink)
                    : null;
        } catch (ReflectiveOperationException outOfReach) {
            return null;
        }
    }
}
