package dev.gyre.spring.web;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.gyre.Async;
import dev.gyre.LoopGroup;
import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.spring.support.BackEnd;
import java.io.FileNotFoundException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** A controller for both MVC and WebFlux. */
@RestController
class Promises {
    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
    public interface Pet {}

    @JsonTypeName("cat")
    public record Cat(String name) implements Pet {}

    private final LoopGroup loops;
    private final Http http;
    private final BackEnd backEnd;

    /** The body of {@code /given}, which each test sets. */
    volatile Callable<Promise<?>> given;

    Promises(LoopGroup loops, Http http, BackEnd backEnd) {
        this.loops = loops;
        this.http = http;
        this.backEnd = backEnd;
    }

    private static <T> Promise<T> later(T value) {
        return Async.async(() -> {
            Async.sleep(Duration.ofMillis(5));
            return value;
        });
    }

    @GetMapping("/given")
    @SuppressWarnings("unchecked") // each gives text or nothing
    Promise<String> given() throws Exception {
        return (Promise<String>) given.call();
    }

    @GetMapping("/given-inside-entity")
    ResponseEntity<Promise<String>> givenInsideEntity() throws Exception {
        return ResponseEntity.ok(given());
    }

    /** WebFlux calls a method that has arguments by another route. */
    @GetMapping("/given/{one}/{two}")
    Promise<String> givenWithArguments(@PathVariable String one, @PathVariable String two) throws Exception {
        return given();
    }

    @GetMapping("/given-inside-entity/{one}/{two}")
    ResponseEntity<Promise<String>> givenInsideEntityWithArguments(@PathVariable String one, @PathVariable String two)
            throws Exception {
        return givenInsideEntity();
    }

    @GetMapping("/shared")
    Promise<String> onTheSharedLoop() {
        return later("hello");
    }

    @GetMapping("/group")
    Promise<Cat> onTheGroup() {
        return loops.next().async(() -> new Cat("Tom"));
    }

    @GetMapping("/pets")
    Promise<List<Pet>> pets() {
        return later(new ArrayList<>(List.of(new Cat("Tom"))));
    }

    @GetMapping("/entity")
    Promise<ResponseEntity<List<Pet>>> entity() {
        return later(ResponseEntity.status(201).header("Mood", "calm").body(new ArrayList<>(List.of(new Cat("Tom")))));
    }

    @GetMapping("/inside-entity")
    ResponseEntity<Promise<List<Pet>>> insideEntity() {
        return ResponseEntity.status(201).header("Mood", "calm").body(pets());
    }

    @GetMapping("/void")
    @ResponseStatus(HttpStatus.ACCEPTED)
    Promise<Void> nothing() {
        return later(null);
    }

    @GetMapping("/trace")
    Promise<String> trace() {
        return loops.next()
                .async(() -> http.get(backEnd.url() + "/trace").await().body());
    }

    @ExceptionHandler
    ResponseEntity<String> notFound(FileNotFoundException failure) {
        return ResponseEntity.status(404).body("no " + failure.getMessage());
    }

    @ExceptionHandler(ArithmeticException.class)
    @ResponseStatus(HttpStatus.CONFLICT)
    Promise<List<Pet>> consolation() {
        return pets();
    }
}
