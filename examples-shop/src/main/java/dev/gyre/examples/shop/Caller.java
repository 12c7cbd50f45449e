package dev.gyre.examples.shop;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;

/** Whom the calling thread works for. Answers include this, to show that it follows a request into each task. */
record Caller(
        String user, @Nullable String request, @Nullable String trace) {
    static Caller current() {
        Authentication signedIn =
                Objects.requireNonNull(SecurityContextHolder.getContext().getAuthentication(), "the signed-in user");
        return new Caller(signedIn.getName(), MDC.get("request"), MDC.get("traceId"));
    }
}
