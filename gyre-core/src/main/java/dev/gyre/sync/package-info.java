/**
 * Exclusion and back-pressure that suspend a task instead of blocking its loop. It is written on the public API, except
 * that a gate tells the watchdog who holds it. Any thread may touch its state, under the lock of the gate or queue.
 */
@NullMarked
package dev.gyre.sync;

import org.jspecify.annotations.NullMarked;
