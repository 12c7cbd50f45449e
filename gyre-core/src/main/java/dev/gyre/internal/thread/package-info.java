/**
 * Making threads, and switching between them so that one runs at a time. It uses only the JDK. The state of a switch
 * belongs to the thread whose turn it is; any thread may use the pools.
 */
@NullMarked
package dev.gyre.internal.thread;

import org.jspecify.annotations.NullMarked;
