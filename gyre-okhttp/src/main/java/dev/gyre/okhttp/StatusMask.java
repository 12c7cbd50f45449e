package dev.gyre.okhttp;

import java.io.IOException;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Response;

/**
 * Hides from OkHttp the statuses that it would act on by itself: it sends again on a 408 and on some 503s. On a 407
 * from the origin it throws, or in a tunnel hands the origin the proxy's password. The mask is on only between the two
 * kinds of interceptor, so the user's see the truth.
 */
final class StatusMask {
    /** No real status has four digits. */
    private static final int OFFSET = 1000;

    private StatusMask() {}

    static void install(OkHttpClient.Builder client) {
        client.networkInterceptors().add(0, StatusMask::hide);
        client.addInterceptor(StatusMask::reveal);
    }

    private static Response hide(Interceptor.Chain chain) throws IOException {
        Response response = chain.proceed(chain.request());
        int status = response.code();
        boolean hidden = status == 408 || status == 503 || (status == 407 && !Credentials.isReadByProxy(chain));
        return hidden ? response.newBuilder().code(status + OFFSET).build() : response;
    }

    private static Response reveal(Interceptor.Chain chain) throws IOException {
        Response response = chain.proceed(chain.request());
        int status = response.code();
        return status > OFFSET ? response.newBuilder().code(status - OFFSET).build() : response;
    }
}
