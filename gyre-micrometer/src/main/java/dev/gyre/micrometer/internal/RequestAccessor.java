package dev.gyre.micrometer.internal;

import io.micrometer.context.ThreadLocalAccessor;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestAttributesThreadLocalAccessor;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/**
 * Spring's accessor for the request, without its habit of losing destruction callbacks.
 *
 * <p>Spring's gives a copy, which can be read after the controller has returned. But a request-scoped bean that is made
 * through the copy is never destroyed, and the copy is also what it restores to the request's own thread.
 */
final class RequestAccessor implements ThreadLocalAccessor<RequestAttributes> {
    private final ThreadLocalAccessor<RequestAttributes> springs = new RequestAttributesThreadLocalAccessor();

    @Override
    public Object key() {
        return springs.key();
    }

    @Override
    public @Nullable RequestAttributes getValue() {
        RequestAttributes held = RequestContextHolder.getRequestAttributes();
        return held instanceof ServletRequestAttributes original && !(held instanceof View)
                ? new View(original, Objects.requireNonNull(springs.getValue()), true)
                : held;
    }

    @Override
    public void setValue(RequestAttributes value) {
        springs.setValue(
                value instanceof View view && view.standsForOriginal
                        ? new View(view.original, view.copy, false)
                        : value);
    }

    @Override
    public void setValue() {
        springs.setValue();
    }

    @Override
    public void restore(RequestAttributes found) {
        springs.setValue(found instanceof View view && view.standsForOriginal ? view.original : found);
    }

    /** Reads through Spring's copy, and leaves the request's ending to the original. */
    private static final class View extends ServletRequestAttributes {
        final ServletRequestAttributes original;
        final RequestAttributes copy;

        /** The thread that this was read from held the original, and must get that back. */
        final boolean standsForOriginal;

        View(ServletRequestAttributes original, RequestAttributes copy, boolean standsForOriginal) {
            super(original.getRequest(), original.getResponse());
            this.original = original;
            this.copy = copy;
            this.standsForOriginal = standsForOriginal;
        }

        @Override
        public @Nullable Object getAttribute(String name, int scope) {
            return copy.getAttribute(name, scope);
        }

        @Override
        public String[] getAttributeNames(int scope) {
            return copy.getAttributeNames(scope);
        }

        @Override
        public void setAttribute(String name, Object value, int scope) {
            copy.setAttribute(name, value, scope);
        }

        @Override
        public void removeAttribute(String name, int scope) {
            copy.removeAttribute(name, scope);
        }

        @Override
        public void registerDestructionCallback(String name, Runnable callback, int scope) {
            original.registerDestructionCallback(name, callback, scope);
        }
    }
}
