/**
 * Dumps, stalls and the watchdog. It may use {@code task} and below, and only reads them, from any thread. Its own
 * state belongs to the watchdog's thread, or for a stall check to the loop's driver.
 */
@NullMarked
package dev.gyre.internal.diagnosis;

import org.jspecify.annotations.NullMarked;
