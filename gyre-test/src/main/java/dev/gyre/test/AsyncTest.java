package dev.gyre.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Marks a JUnit Jupiter test that runs as a task, so that it may await. It takes the place of {@code @Test}, and may
 * stand beside {@code @ParameterizedTest} or {@code @RepeatedTest}. With no attributes, the method runs once in a
 * {@link Simulation}, in the default order.
 *
 * <p>The test also fails, with the loop's dump, on a failure that nothing looked at, on a stall, and if a task is still
 * waiting for something when the method returns.
 *
 * <p>Each schedule is an invocation of its own, with a new test instance and its own {@code @BeforeEach} and
 * {@code @AfterEach}. Those run on the test's thread but outside its loop, so make promises and deferreds in the test.
 * To shrink a failure, the method is run again on further instances, unless an extension has a hand in setting it up.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@SuppressWarnings("exports") // JUnit is optional, and a module that uses this requires it already
@TestTemplate
@ExtendWith(AsyncTestExtension.class)
public @interface AsyncTest {
    /** Explores this many schedules, as {@link Simulation#explore} does, and stops at a {@link ScheduleFailure}. */
    int schedules() default 0;

    /** Runs just the schedule of this seed, or of each of these, whatever {@link #schedules} says. */
    long[] seed() default {};

    /** Runs just this {@link ScheduleFailure#schedule()}, or each of these, whatever {@link #schedules} says. */
    String[] replay() default {};

    /**
     * Runs on the real clock, where real I/O and other threads work. Ten seconds with nothing but deferreds to wait for
     * count as a stall.
     */
    boolean realTime() default false;
}
