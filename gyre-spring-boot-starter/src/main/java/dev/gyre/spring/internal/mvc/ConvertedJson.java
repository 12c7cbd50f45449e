package dev.gyre.spring.internal.mvc;

import dev.gyre.spring.internal.stream.JsonWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpOutputMessage;
import org.springframework.http.MediaType;
import org.springframework.http.converter.GenericHttpMessageConverter;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.http.converter.SmartHttpMessageConverter;

/** Writes the items of one method's stream with MVC's converters, in the method's {@code @JsonView} if it has one. */
final class ConvertedJson implements JsonWriter {
    /** By name, since a service may have no Jackson. It is also the key of the hint. */
    private static final String JSON_VIEW = "com.fasterxml.jackson.annotation.JsonView";

    private static final MediaType JSON = MediaType.APPLICATION_JSON;

    private record InMemory(HttpHeaders headers, ByteArrayOutputStream bytes) implements HttpOutputMessage {
        @Override
        public HttpHeaders getHeaders() {
            return headers;
        }

        @Override
        public OutputStream getBody() {
            return bytes;
        }
    }

    private final List<HttpMessageConverter<?>> converters;
    private final @Nullable Class<?> view;

    ConvertedJson(List<HttpMessageConverter<?>> converters, MethodParameter returnType) {
        this.converters = converters;
        Method method = returnType.getMethod();
        MergedAnnotation<?> views = method == null
                ? MergedAnnotation.missing()
                : MergedAnnotations.from(method, SearchStrategy.TYPE_HIERARCHY).get(JSON_VIEW);
        if (views.isPresent() && views.getClassArray("value").length != 1) {
            throw new IllegalArgumentException("The @JsonView of " + method + " must name exactly one view.");
        }
        this.view = views.isPresent() ? views.getClassArray("value")[0] : null;
    }

    @Override
    @SuppressWarnings("unchecked") // a converter gets only what it has said that it takes
    public byte[] write(Object value, ResolvableType type) throws IOException {
        InMemory out = new InMemory(new HttpHeaders(), new ByteArrayOutputStream());
        for (HttpMessageConverter<?> candidate : converters) {
            if (tryToWrite((HttpMessageConverter<Object>) candidate, value, type, out)) {
                return out.bytes().toByteArray();
            }
        }
        throw JsonWriter.noneFor(value);
    }

    private boolean tryToWrite(HttpMessageConverter<Object> converter, Object value, ResolvableType type, InMemory out)
            throws IOException {
        if (converter instanceof GenericHttpMessageConverter<Object> generic) {
            if (!generic.canWrite(type.getType(), value.getClass(), JSON)) {
                return false;
            }
            generic.write(inViewForJackson2(converter, value), type.getType(), JSON, out);
        } else if (converter instanceof SmartHttpMessageConverter<Object> smart) {
            if (!smart.canWrite(type, value.getClass(), JSON)) {
                return false;
            }
            smart.write(value, type, JSON, out, view == null ? null : Map.of(JSON_VIEW, view));
        } else if (converter.canWrite(value.getClass(), JSON)) {
            converter.write(value, JSON, out);
        } else {
            return false;
        }
        return true;
    }

    @SuppressWarnings("removal") // Boot 3.5 has only Jackson 2
    private Object inViewForJackson2(HttpMessageConverter<?> converter, Object value) {
        if (view == null
                || !(converter
                        instanceof org.springframework.http.converter.json.AbstractJackson2HttpMessageConverter)) {
            return value;
        }
        var inView = new org.springframework.http.converter.json.MappingJacksonValue(value);
        inView.setSerializationView(view);
        return inView;
    }
}
