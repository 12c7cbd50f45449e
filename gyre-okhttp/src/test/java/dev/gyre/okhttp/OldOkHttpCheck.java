package dev.gyre.okhttp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.http.Transport;
import dev.gyre.tck.TransportContract;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;

/**
 * The contract on the OkHttp in {@code OLD_JARS}, which {@code .ci/oldest} sets. The contract's servers need today's
 * OkHttp, so the transport and the old jars have a class loader of their own.
 */
class OldOkHttpCheck extends TransportContract {
    static final ClassLoader OLD = new OldFirst();

    @Override
    protected Transport newTransport(SSLContext tls, TrustManagerFactory trust) throws Exception {
        Class<?> test = OLD.loadClass(OkHttpTransportTest.class.getName());
        Constructor<?> constructor = test.getDeclaredConstructor();
        Method factory = test.getDeclaredMethod("newTransport", SSLContext.class, TrustManagerFactory.class);
        constructor.setAccessible(true);
        factory.setAccessible(true);
        return (Transport) factory.invoke(constructor.newInstance(), tls, trust);
    }

    @Test
    void theTransportSeesTheOldOkHttp() throws Exception {
        ClassLoader transports = OLD.loadClass(OkHttpTransport.class.getName()).getClassLoader();

        assertThat(locationOf(transports.loadClass("okhttp3.OkHttpClient")).getPath())
                .endsWith("-" + System.getenv("OLD_VERSION") + ".jar");
    }

    private static URL locationOf(Class<?> type) {
        return type.getProtectionDomain().getCodeSource().getLocation();
    }

    private static final class OldFirst extends URLClassLoader {
        OldFirst() {
            super(path(), OldOkHttpCheck.class.getClassLoader());
        }

        @Override
        protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (Stream.of("okhttp3.", "okio.", "kotlin.", "dev.gyre.okhttp.").noneMatch(name::startsWith)) {
                return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
        }

        private static URL[] path() {
            List<URL> path = new ArrayList<>(List.of(locationOf(OkHttpTransport.class), locationOf(OldFirst.class)));
            for (String jar : System.getenv("OLD_JARS").split(File.pathSeparator, -1)) {
                try {
                    path.add(Path.of(jar).toUri().toURL());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
            return path.toArray(URL[]::new);
        }
    }
}
