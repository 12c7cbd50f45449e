/**
 * Puts a loop together, gets it its turns, and closes it. It may use {@code diagnosis} and below. Its state belongs to
 * the thread that has the driver lock, except where a field says otherwise.
 */
@NullMarked
package dev.gyre.internal.runtime;

import org.jspecify.annotations.NullMarked;
