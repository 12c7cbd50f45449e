package dev.gyre.test.internal.timeline;

import org.jspecify.annotations.Nullable;

/**
 * One row of a timeline: a task, or something else that takes steps, such as the loop's handlers.
 *
 * @param origin where it was started
 */
public record Lane(String name, @Nullable SourceLine origin) {}
