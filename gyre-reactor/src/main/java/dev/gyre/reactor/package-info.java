/**
 * Converts between Reactor's {@code Mono} and Gyre's promises and tasks, on the core's public API. Any thread may call
 * it.
 */
@NullMarked
package dev.gyre.reactor;

import org.jspecify.annotations.NullMarked;
