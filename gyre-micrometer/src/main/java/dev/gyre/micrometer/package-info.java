/**
 * Meters for loops. It uses micrometer-core, which the application supplies, and the core's list of loops. Any thread
 * may call it. Context follows tasks with no call at all, once this module is on the path.
 */
@NullMarked
package dev.gyre.micrometer;

import org.jspecify.annotations.NullMarked;
