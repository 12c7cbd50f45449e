/**
 * What Gyre's own transports share with each other, its simulator and its starter. No part of the API, and the only
 * internal package that other modules see.
 *
 * <p>It uses only the JDK. Any thread may call it, but a {@code HeaderFields} belongs to the thread that fills it.
 *
 * <p>The packages below it depend one way. Each may use this one and those of a lower line:
 *
 * <pre>
 * lines            responses as streams of lines or events
 * client   jdk     requests from start to end; the transport over the JDK's client
 * body             bodies on their way in and out
 * message          the heads of requests and responses
 * url      codec   URLs; bytes into other bytes or text
 * </pre>
 */
@NullMarked
package dev.gyre.http.internal;

import org.jspecify.annotations.NullMarked;
