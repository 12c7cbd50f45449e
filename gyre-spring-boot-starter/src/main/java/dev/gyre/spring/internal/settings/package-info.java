/** The settings under {@code gyre}. They use only Boot's binding, and are immutable. */
@NullMarked
package dev.gyre.spring.internal.settings;

import org.jspecify.annotations.NullMarked;
