/** What the adapters of other libraries' futures see of the engine. It has no state of its own. */
@NullMarked
package dev.gyre.internal.bridge;

import org.jspecify.annotations.NullMarked;
