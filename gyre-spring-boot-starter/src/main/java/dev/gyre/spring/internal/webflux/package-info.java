/** Promises and streams from WebFlux's controllers, through gyre-reactor. It has no state. */
@NullMarked
package dev.gyre.spring.internal.webflux;

import org.jspecify.annotations.NullMarked;
