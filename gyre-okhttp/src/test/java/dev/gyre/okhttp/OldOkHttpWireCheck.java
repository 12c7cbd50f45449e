package dev.gyre.okhttp;

import dev.gyre.http.Transport;
import dev.gyre.tck.WireContract;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** {@link OkHttpWireTest} on the OkHttp of {@link OldOkHttpCheck}. */
class OldOkHttpWireCheck extends WireContract {
    @Override
    protected Transport newTransport(SSLContext tls, TrustManagerFactory trust, InetSocketAddress proxy)
            throws Exception {
        Class<?> test = OldOkHttpCheck.OLD.loadClass(OkHttpWireTest.class.getName());
        Constructor<?> constructor = test.getDeclaredConstructor();
        Method factory = test.getDeclaredMethod(
                "newTransport", SSLContext.class, TrustManagerFactory.class, InetSocketAddress.class);
        constructor.setAccessible(true);
        factory.setAccessible(true);
        return (Transport) factory.invoke(constructor.newInstance(), tls, trust, proxy);
    }
}
