/** What the runners of the JMH rows and of the service rows share: the machine, its JVMs, and the pages of figures. */
@NullMarked
package dev.gyre.bench.harness;

import org.jspecify.annotations.NullMarked;
