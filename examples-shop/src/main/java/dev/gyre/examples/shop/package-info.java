/**
 * A shop on Spring MVC and Gyre's starter. Start at {@code Products}. Its beans have no mutable state, and each request
 * has a loop of its own.
 */
@NullMarked
package dev.gyre.examples.shop;

import org.jspecify.annotations.NullMarked;
