/**
 * The two sides of the bridge to Reactor, and the context that crosses it. It uses the core's public API, and Netty and
 * context-propagation only once it has found them. Signals and cancels may come from any thread.
 */
@NullMarked
package dev.gyre.reactor.internal;

import org.jspecify.annotations.NullMarked;
