/** Runs the service rows: starts a server in each style, loads it over loopback sockets, and reports. */
@NullMarked
package dev.gyre.bench.load;

import org.jspecify.annotations.NullMarked;
