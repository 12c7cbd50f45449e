/**
 * The implementation of {@code Http}: a request's life from the user's call to its last byte, with its redirects, its
 * deadline and its turn at its origin.
 *
 * <p>It may use the core's public API and every internal package but {@code jdk}, since it knows a transport only as a
 * {@code Transport}. Exchanges start and timers fire on the caller's loop, responses arrive on the transport's threads,
 * and any thread may cancel or close. So each class says which of them may touch each field.
 */
@NullMarked
package dev.gyre.http.internal.client;

import org.jspecify.annotations.NullMarked;
