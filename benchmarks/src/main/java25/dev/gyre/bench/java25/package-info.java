/** The peers that need Java 25 or its preview features. They are compiled last, so the rest finds them by name. */
@NullMarked
package dev.gyre.bench.java25;

import org.jspecify.annotations.NullMarked;
