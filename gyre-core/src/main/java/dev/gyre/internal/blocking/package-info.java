/**
 * How a cancel reaches code that blocks: by an interrupt, or by what the code has asked for instead. It may use {@code
 * thread}, and knows no loop. Any thread may touch its state, under the lock of the body. The JDBC module sees this
 * package and no other part of the engine.
 */
@NullMarked
package dev.gyre.internal.blocking;

import org.jspecify.annotations.NullMarked;
