/**
 * Who holds a loop, and the order of its steps. It knows no promise and no task, and may use {@code drive}, {@code spi}
 * and {@code thread}. Its state belongs to the thread that holds the loop; others have the inbox.
 */
@NullMarked
package dev.gyre.internal.loop;

import org.jspecify.annotations.NullMarked;
