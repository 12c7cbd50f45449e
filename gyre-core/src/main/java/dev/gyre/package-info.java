/**
 * Promises, tasks and the event loop. Start at {@link dev.gyre.Async} for async/await and at {@link dev.gyre.Promise}
 * for chains and combinators. These types check their arguments and leave the work to the engine. Any thread may call
 * them.
 */
@NullMarked
package dev.gyre;

import org.jspecify.annotations.NullMarked;
