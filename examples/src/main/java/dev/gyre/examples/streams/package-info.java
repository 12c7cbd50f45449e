/** Streams that come over HTTP: the pages of an API, and server-sent events. */
@NullMarked
package dev.gyre.examples.streams;

import org.jspecify.annotations.NullMarked;
