/** Many runs: which seeds to try, shrinking a failure, and telling the user of it. */
@NullMarked
package dev.gyre.test.internal.search;

import org.jspecify.annotations.NullMarked;
