/**
 * Promises and streams from Spring MVC's controllers, and the locale in tasks. It must not use Reactor. A request's state is shared
 * by the server's threads and a loop.
 */
@NullMarked
package dev.gyre.spring.internal.mvc;

import org.jspecify.annotations.NullMarked;
