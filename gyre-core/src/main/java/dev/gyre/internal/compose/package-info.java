/**
 * What is written on the public API: {@code map} and the executor view. Of the engine it may use only plain functions
 * and {@code MapFeeder}. A mapping's state is its tasks'; the executor's is guarded by its lock.
 */
@NullMarked
package dev.gyre.internal.compose;

import org.jspecify.annotations.NullMarked;
