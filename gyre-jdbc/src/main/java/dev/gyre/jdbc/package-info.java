/**
 * A data source whose statements stop when their task is cancelled. Of the core's insides it uses only {@code
 * blocking}. Its objects may be used by whichever threads the driver allows; a cancel comes on a thread of its own.
 */
@NullMarked
package dev.gyre.jdbc;

import org.jspecify.annotations.NullMarked;
