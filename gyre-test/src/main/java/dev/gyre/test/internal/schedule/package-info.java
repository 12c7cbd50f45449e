/** What one run decides: timings, faults and picks, from a seed or from a script. Knows nothing of the loop. */
@NullMarked
package dev.gyre.test.internal.schedule;

import org.jspecify.annotations.NullMarked;
