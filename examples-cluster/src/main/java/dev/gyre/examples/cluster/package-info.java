/**
 * Three JVMs that share a job through Vert.x's clustered event bus. It uses Gyre's public API, Vert.x and Hazelcast.
 * Only the tasks and handlers of one loop touch any one piece of state.
 */
@NullMarked
package dev.gyre.examples.cluster;

import org.jspecify.annotations.NullMarked;
