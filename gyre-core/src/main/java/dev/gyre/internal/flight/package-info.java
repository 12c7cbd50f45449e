/**
 * Gyre's events for the JDK's flight recorder. It may use {@code thread}, and keeps no state: an event belongs to
 * whoever began it.
 */
@NullMarked
package dev.gyre.internal.flight;

import org.jspecify.annotations.NullMarked;
