/**
 * What the benchmarks share: their values and lambdas, each library's loop, a server, and the measuring of heap. It
 * knows neither the benchmarks nor what runs them.
 */
@NullMarked
package dev.gyre.bench.support;

import org.jspecify.annotations.NullMarked;
