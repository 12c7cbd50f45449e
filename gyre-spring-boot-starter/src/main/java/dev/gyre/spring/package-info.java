/** Gyre in a Spring Boot service. The jar configures itself, so a service names nothing here unless it excludes it. */
@NullMarked
package dev.gyre.spring;

import org.jspecify.annotations.NullMarked;
