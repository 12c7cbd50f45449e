package dev.gyre.spring.internal.stream;

import java.io.IOException;
import org.springframework.core.ResolvableType;

/** Writes a value as JSON in UTF-8, with the service's own converters or codecs. */
@FunctionalInterface
public interface JsonWriter {
    /** Writes {@code value}, whose type as the controller declares it is {@code type}. */
    byte[] write(Object value, ResolvableType type) throws IOException;

    /** Gives the failure for a value that nothing can write. */
    static IllegalStateException noneFor(Object value) {
        return new IllegalStateException("Nothing in this service can write a stream's "
                + value.getClass().getName() + " as JSON. Add Boot's JSON starter, or map the items to text.");
    }
}
