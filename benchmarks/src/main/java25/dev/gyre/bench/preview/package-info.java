/** The peers that need the preview features of Java 25. They are compiled last, so the rest finds them by name. */
@NullMarked
package dev.gyre.bench.preview;

import org.jspecify.annotations.NullMarked;
