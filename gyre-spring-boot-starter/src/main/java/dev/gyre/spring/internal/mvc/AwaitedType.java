package dev.gyre.spring.internal.mvc;

import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;

/** Shows a method that returns a {@code Promise<T>} to MVC as if it returned a {@code T}. */
final class AwaitedType extends MethodParameter {
    private final MethodParameter declared;
    private final ResolvableType type;
    private final @Nullable Object value;

    AwaitedType(MethodParameter declared, @Nullable Object value) {
        super(declared);
        this.declared = declared;
        this.type = ResolvableType.forType(declared.getGenericParameterType()).getGeneric();
        this.value = value;
    }

    @Override
    public Class<?> getParameterType() {
        return value == null ? type.toClass() : value.getClass();
    }

    @Override
    public Type getGenericParameterType() {
        return type == ResolvableType.NONE ? getParameterType() : type.getType();
    }

    @Override
    public Class<?> getContainingClass() {
        return declared.getContainingClass();
    }

    @Override
    public <A extends Annotation> @Nullable A getMethodAnnotation(Class<A> annotation) {
        return declared.getMethodAnnotation(annotation);
    }

    @Override
    public <A extends Annotation> boolean hasMethodAnnotation(Class<A> annotation) {
        return declared.hasMethodAnnotation(annotation);
    }

    @Override
    public AwaitedType clone() {
        return new AwaitedType(declared, value);
    }
}
