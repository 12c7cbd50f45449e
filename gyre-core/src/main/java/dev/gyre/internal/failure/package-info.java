/**
 * Failures: which have been seen, how they combine, and the report of the rest. It may use {@code loop} and below. Any
 * thread may touch its state, but for {@code OvertakenFailures}, which is the loop holder's.
 */
@NullMarked
package dev.gyre.internal.failure;

import org.jspecify.annotations.NullMarked;
