/** One simulated run: the host, its virtual time, the faults that it injects and the record that it keeps. */
@NullMarked
package dev.gyre.test.internal.run;

import org.jspecify.annotations.NullMarked;
