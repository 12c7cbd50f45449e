/**
 * Parses, resolves, compares and names URLs.
 *
 * <p>It may use the shared rules of {@code internal}. It has no state, so any thread may call it.
 */
@NullMarked
package dev.gyre.http.internal.url;

import org.jspecify.annotations.NullMarked;
