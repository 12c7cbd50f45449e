/** A long stream in a small heap. */
@NullMarked
package dev.gyre.stress.streams;

import org.jspecify.annotations.NullMarked;
