/** Makes a service's data sources cancellable, through gyre-jdbc. It has no mutable state. */
@NullMarked
package dev.gyre.spring.internal.jdbc;

import org.jspecify.annotations.NullMarked;
