/**
 * The heads of requests and responses: what their headers mean, and the form in which a transport gets a request.
 *
 * <p>It may use {@code url} and the shared rules of {@code internal}. All of it is immutable, so any thread may use it.
 */
@NullMarked
package dev.gyre.http.internal.message;

import org.jspecify.annotations.NullMarked;
