package dev.gyre.spring.web;

import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

/** Spring MVC with a virtual thread for each request. */
@EnabledForJreRange(min = JRE.JAVA_21)
class VirtualThreadsMvcTest extends MvcTest {
    @Override
    boolean virtualThreads() {
        return true;
    }
}
