/**
 * What MVC and WebFlux share when a controller returns a stream: its format, its bytes and its end at shutdown. It must
 * use neither of them, nor Reactor. An answer is made on a server's thread, and its bytes on the stream's loop.
 */
@NullMarked
package dev.gyre.spring.internal.stream;

import org.jspecify.annotations.NullMarked;
