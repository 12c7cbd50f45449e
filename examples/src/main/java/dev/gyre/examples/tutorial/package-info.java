/** The program of docs/tutorial.md. */
@NullMarked
package dev.gyre.examples.tutorial;

import org.jspecify.annotations.NullMarked;
