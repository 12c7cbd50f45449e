/**
 * Streams of values that take time to come. It is written on the public API alone. The state of one reading belongs to
 * the reader's loop; only a {@code Flow} subscription is touched by other threads.
 */
@NullMarked
package dev.gyre.stream;

import org.jspecify.annotations.NullMarked;
