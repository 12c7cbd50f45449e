/** The actuator endpoint and the meters. They only read the loops, from any thread. */
@NullMarked
package dev.gyre.spring.internal.actuator;

import org.jspecify.annotations.NullMarked;
