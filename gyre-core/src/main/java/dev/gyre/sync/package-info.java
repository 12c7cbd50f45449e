/**
 * Exclusion, limits and back-pressure that suspend a task, and not its loop. It is written on the public API, except
 * that a gate tells the watchdog who holds it. Any thread may touch its state, under the lock of its owner.
 */
@NullMarked
package dev.gyre.sync;

import org.jspecify.annotations.NullMarked;
