/**
 * The interfaces of hosts that have no thread of their own, and run only while a caller drives them. It may use {@code
 * spi}, and has no state. The simulator sees this package and no other part of the engine.
 */
@NullMarked
package dev.gyre.internal.drive;

import org.jspecify.annotations.NullMarked;
