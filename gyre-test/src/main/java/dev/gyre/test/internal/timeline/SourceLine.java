package dev.gyre.test.internal.timeline;

import org.jspecify.annotations.Nullable;

/**
 * A place in the user's code.
 *
 * @param className the binary name, with its package
 * @param fileName null if the class was compiled without it
 * @param line from 1, or less if unknown
 */
public record SourceLine(
        String className, String method, @Nullable String fileName, int line) {
    /** Gives "Client.java:41". */
    public String brief() {
        String file = fileName != null ? fileName : className.substring(className.lastIndexOf('.') + 1);
        return line > 0 ? file + ':' + line : file;
    }

    /** Gives the place as a stack trace does. */
    @Override
    public String toString() {
        return className + '.' + method + '(' + brief() + ')';
    }
}
