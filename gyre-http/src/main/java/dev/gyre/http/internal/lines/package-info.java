/**
 * Reads a response as lines or as server-sent events, through any implementation of {@code Http.send}. Only the bytes
 * cross between threads; all else is the reading task's.
 */
@NullMarked
package dev.gyre.http.internal.lines;

import org.jspecify.annotations.NullMarked;
