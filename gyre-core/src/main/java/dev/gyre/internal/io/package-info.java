/**
 * Socket readiness on a selector. It may use {@code thread}. A poller belongs to the thread that selects on it; any
 * thread may wake it, or use the shared selector thread.
 */
@NullMarked
package dev.gyre.internal.io;

import org.jspecify.annotations.NullMarked;
