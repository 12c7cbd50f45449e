/** The servers that the service rows load: the same Vert.x endpoints, written in each style. */
@NullMarked
package dev.gyre.bench.service;

import org.jspecify.annotations.NullMarked;
