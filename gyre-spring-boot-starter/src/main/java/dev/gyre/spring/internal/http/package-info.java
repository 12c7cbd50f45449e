/** The observed HTTP client. Uses the settings and Micrometer's observations. Any thread may call its transports. */
@NullMarked
package dev.gyre.spring.internal.http;

import org.jspecify.annotations.NullMarked;
