/** What happened in one simulated run, as data, and the HTML page that draws it. Knows nothing of the simulator. */
@NullMarked
package dev.gyre.test.internal.timeline;

import org.jspecify.annotations.NullMarked;
