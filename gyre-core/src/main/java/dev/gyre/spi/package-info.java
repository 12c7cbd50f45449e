/**
 * What a loop needs of whatever runs it. Its defaults use the shared threads of Gyre, and nothing else of it. Each
 * method says which threads call it.
 */
@NullMarked
package dev.gyre.spi;

import org.jspecify.annotations.NullMarked;
