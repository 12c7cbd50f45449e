/**
 * Converts between Reactor's {@code Mono} and {@code Flux} and Gyre's promises, tasks and streams, on the core's public
 * API. Any thread may call it.
 */
@NullMarked
package dev.gyre.reactor;

import org.jspecify.annotations.NullMarked;
