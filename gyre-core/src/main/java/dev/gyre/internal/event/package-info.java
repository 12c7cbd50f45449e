/**
 * Promises of time and readiness: timers, the next turn and channels. It may use {@code promise} and below. Its state
 * belongs to the thread that holds the loop.
 */
@NullMarked
package dev.gyre.internal.event;

import org.jspecify.annotations.NullMarked;
