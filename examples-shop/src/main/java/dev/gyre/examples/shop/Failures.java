package dev.gyre.examples.shop;

import java.util.concurrent.TimeoutException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;

/** What a task throws reaches these handlers as it is, from whichever thread. */
@RestControllerAdvice
class Failures {
    @ExceptionHandler(TimeoutException.class)
    ProblemDetail tooSlow() {
        return ProblemDetail.forStatusAndDetail(HttpStatus.GATEWAY_TIMEOUT, "The deadline has passed.");
    }

    @ExceptionHandler({EmptyResultDataAccessException.class, DataIntegrityViolationException.class})
    ProblemDetail noSuchProduct() {
        return ProblemDetail.forStatusAndDetail(HttpStatus.NOT_FOUND, "There is no such product.");
    }
}
