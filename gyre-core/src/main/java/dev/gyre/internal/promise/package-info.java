/**
 * Promises: their state, stages, combinators and cancellation, and those of other loops. It may use {@code failure} and
 * below. The loop's holder writes them; any thread may peek at one, or claim a deferred.
 */
@NullMarked
package dev.gyre.internal.promise;

import org.jspecify.annotations.NullMarked;
