/**
 * The group of loops, its shutdown, and the line at start-up. Uses the settings. Only the thread that starts or closes
 * the application context touches its state.
 */
@NullMarked
package dev.gyre.spring.internal.loops;

import org.jspecify.annotations.NullMarked;
