package dev.gyre.spring.web;

import com.fasterxml.jackson.annotation.JsonView;
import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.http.ServerEvent;
import dev.gyre.spring.internal.stream.BrokenStream;
import dev.gyre.spring.web.Promises.Cat;
import dev.gyre.spring.web.Promises.Pet;
import dev.gyre.stream.AsyncStream;
import java.io.FileNotFoundException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** A controller for both MVC and WebFlux. */
@RestController
@RequestMapping("/streams")
class Streams {
    interface Open {}

    interface Secret {}

    public record Account(
            @JsonView(Open.class) String name,
            @JsonView(Secret.class) String password) {}

    public record Tick(int left) {}

    /** The body of several methods, which each test sets. */
    volatile AsyncStream<?> given;

    @GetMapping("/countdown/{from}")
    AsyncStream<Tick> countdown(@PathVariable int from) {
        return AsyncStream.generate(out -> {
            for (int left = from; left > 0; left--) {
                out.emit(new Tick(left));
                Async.sleep(Duration.ofMillis(10));
            }
        });
    }

    @GetMapping("/given")
    AsyncStream<?> given() {
        return given;
    }

    @GetMapping(path = "/produces-events", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
    AsyncStream<?> producesEvents() {
        return given;
    }

    @GetMapping(path = "/csv", produces = "text/csv")
    AsyncStream<?> csv() {
        return given;
    }

    @GetMapping("/entity")
    ResponseEntity<AsyncStream<?>> entity() {
        return ResponseEntity.status(201)
                .header("Mood", "calm")
                .header("Cache-Control", "max-age=5")
                .body(given);
    }

    @GetMapping("/typed-entity")
    ResponseEntity<?> typedEntity() {
        return ResponseEntity.ok().contentType(MediaType.TEXT_EVENT_STREAM).body(given);
    }

    @GetMapping("/promised")
    Promise<ResponseEntity<AsyncStream<?>>> promised() {
        return Async.async(() -> given == null ? ResponseEntity.status(410).build() : entity());
    }

    @GetMapping("/accepted")
    @ResponseStatus(HttpStatus.ACCEPTED)
    AsyncStream<?> accepted() {
        return given;
    }

    @GetMapping("/pets")
    AsyncStream<List<Pet>> pets() {
        return AsyncStream.from(List.of(new ArrayList<Pet>(List.of(new Cat("Tom")))));
    }

    @GetMapping("/accounts")
    @JsonView(Open.class)
    AsyncStream<Account> accounts() {
        return AsyncStream.from(List.of(new Account("ada", "secret")));
    }

    @GetMapping("/events")
    AsyncStream<ServerEvent> events() {
        return AsyncStream.from(List.of(
                new ServerEvent("price", " 4\n\n€", "7"),
                new ServerEvent("message", "", ""),
                new ServerEvent("", "x", "")));
    }

    @GetMapping("/spring-events")
    AsyncStream<ServerSentEvent<Tick>> springEvents() {
        return AsyncStream.from(List.of(ServerSentEvent.builder(new Tick(1))
                .event("tick")
                .id("7")
                .retry(Duration.ofSeconds(2))
                .comment("soon")
                .build()));
    }

    @ExceptionHandler
    ResponseEntity<String> notFound(FileNotFoundException failure) {
        return ResponseEntity.status(404).body("no " + failure.getMessage());
    }

    @ExceptionHandler(ArithmeticException.class)
    ResponseEntity<AsyncStream<Tick>> consolation() {
        return ResponseEntity.status(409).body(countdown(1));
    }

    /** It would end a broken stream cleanly, if it were asked. */
    @ExceptionHandler(BrokenStream.class)
    void swallow() {}

    @ExceptionHandler(RuntimeException.class)
    ResponseEntity<String> anyOther(RuntimeException failure) {
        return ResponseEntity.status(418).body(failure.getMessage());
    }
}
