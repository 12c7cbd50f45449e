/**
 * Carries the thread locals that Micrometer's context-propagation knows of. It may use SLF4J and Spring only once
 * {@code UsualAccessors} has found them. Any thread may call it, and touches only its own thread locals.
 */
@NullMarked
package dev.gyre.micrometer.internal;

import org.jspecify.annotations.NullMarked;
