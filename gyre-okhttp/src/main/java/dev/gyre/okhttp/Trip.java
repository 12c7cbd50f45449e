package dev.gyre.okhttp;

import java.util.Objects;
import okhttp3.Call;
import okhttp3.Headers;

/**
 * What the transport's interceptors know of one call.
 *
 * @param given the request's own headers, before any interceptor, and without those for a proxy
 * @param forProxy the request's headers for a proxy
 * @param redirectedAway whether a redirect has led to another origin than the user asked
 */
record Trip(Headers given, Headers forProxy, boolean redirectedAway, RawHead head) {
    /** It is a tag of the call's first request, which no interceptor can replace. */
    static Trip of(Call call) {
        return Objects.requireNonNull(call.request().tag(Trip.class));
    }
}
