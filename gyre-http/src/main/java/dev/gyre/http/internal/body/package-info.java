/**
 * Moves bodies between the transport and the user, with back-pressure: the place for a reader of a body's format.
 *
 * <p>It may use {@code message}, {@code codec}, {@code url}, the shared rules of {@code internal} and the core's public
 * API, and knows the client only through callbacks. It runs on whichever thread brings data, demand or a failure, which
 * need not be the loop's. So each class says which of them may touch each field.
 */
@NullMarked
package dev.gyre.http.internal.body;

import org.jspecify.annotations.NullMarked;
