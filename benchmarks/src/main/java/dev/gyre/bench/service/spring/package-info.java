/** The same Spring MVC controller, written in each style. */
@NullMarked
package dev.gyre.bench.service.spring;

import org.jspecify.annotations.NullMarked;
