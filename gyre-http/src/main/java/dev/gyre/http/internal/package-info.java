/** What Gyre's own transports share with each other and with its simulator. No part of the API. */
@NullMarked
package dev.gyre.http.internal;

import org.jspecify.annotations.NullMarked;
