/**
 * The transport over the JDK's client, and the client that an {@code Http} makes for itself. It only translates: policy
 * belongs in {@code client}.
 *
 * <p>It may use {@code url}, the shared rules of {@code internal} and the core's public API. An exchange starts on the
 * caller's loop and goes on in the JDK client's threads, and any thread may abort it.
 */
@NullMarked
package dev.gyre.http.internal.jdk;

import org.jspecify.annotations.NullMarked;
