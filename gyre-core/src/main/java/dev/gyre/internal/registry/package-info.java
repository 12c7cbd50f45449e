/**
 * What a service's monitoring reads of all the loops in the JVM. It may use {@code loop} and below, and any thread may
 * touch its state. The Micrometer and Spring modules see this package and no other part of the engine.
 */
@NullMarked
package dev.gyre.internal.registry;

import org.jspecify.annotations.NullMarked;
