package dev.gyre;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method whose promise or stream must not be dropped, since that is most often a forgotten await. Error Prone
 * and IntelliJ know the annotation by its simple name, so it also serves for methods of your own.
 *
 * <p>To let work go on with no one waiting for it, end in {@link Promise#done()} or {@link Promise#ignore()}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface CheckReturnValue {}
