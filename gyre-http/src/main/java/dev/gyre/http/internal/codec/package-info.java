/**
 * Decoders that are fed bytes and give bytes or text: the place for a content coding or a charset.
 *
 * <p>It uses only the JDK, and never blocks. A decoder is not thread-safe: it belongs to one body, which calls it from
 * one thread at a time.
 */
@NullMarked
package dev.gyre.http.internal.codec;

import org.jspecify.annotations.NullMarked;
