/** What the hosts on Netty and on Vert.x share. It is not API, uses only Gyre's, and any thread may call it. */
@NullMarked
package dev.gyre.netty.internal;

import org.jspecify.annotations.NullMarked;
