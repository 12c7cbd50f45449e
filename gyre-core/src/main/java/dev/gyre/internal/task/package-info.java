/**
 * Tasks, their blocks, awaiting, and blocking calls. It may use {@code event} and below. Its state belongs to the
 * thread that holds the loop, except where a field says otherwise.
 */
@NullMarked
package dev.gyre.internal.task;

import org.jspecify.annotations.NullMarked;
