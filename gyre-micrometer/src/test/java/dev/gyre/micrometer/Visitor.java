package dev.gyre.micrometer;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.slf4j.MDC;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** Sets up a thread as a web server's filters do, and reads that back. */
final class Visitor {
    static final ObservationRegistry OBSERVATIONS = ObservationRegistry.create();
    static final List<String> NOBODY = all(null);

    static {
        // Without a handler, observations do nothing.
        OBSERVATIONS.observationConfig().observationHandler((ObservationHandler<Observation.Context>) any -> true);
    }

    private Visitor() {}

    static <T> T as(String name, Callable<T> body) throws Exception {
        var request = new ServletRequestAttributes(new MockHttpServletRequest("GET", name));
        Observation observation = Observation.start(name, OBSERVATIONS);
        MDC.put("user", name);
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(name, ""));
        RequestContextHolder.setRequestAttributes(request);
        try (var scope = observation.openScope()) {
            return body.call();
        } finally {
            observation.stop();
            request.requestCompleted();
            RequestContextHolder.resetRequestAttributes();
            SecurityContextHolder.clearContext();
            MDC.clear();
        }
    }

    /** Gives the name that the MDC, the trace, the security context and the request each have. */
    static List<String> seen() {
        Observation observation = OBSERVATIONS.getCurrentObservation();
        Authentication user = SecurityContextHolder.getContext().getAuthentication();
        var request = (ServletRequestAttributes) RequestContextHolder.getRequestAttributes();
        String traced = observation == null ? null : observation.getContext().getName();
        return Arrays.asList(
                MDC.get("user"),
                // Micrometer hides an observation by opening one of this name.
                "null".equals(traced) ? null : traced,
                user == null ? null : user.getName(),
                request == null ? null : request.getRequest().getRequestURI());
    }

    static List<String> all(String name) {
        return Arrays.asList(name, name, name, name);
    }
}
