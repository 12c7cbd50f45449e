package dev.gyre.spring.internal.mvc;

import dev.gyre.Async;
import dev.gyre.spring.internal.stream.BrokenStream;
import dev.gyre.spring.internal.stream.StreamAnswer;
import dev.gyre.stream.AsyncStream;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;

/** Writes a stream to a servlet's response. The head goes with the first piece, so that until then it can change. */
final class StreamedResponse {
    private final StreamAnswer answer;
    private final HttpServletResponse response;

    // Written by the stream's task, and read by whoever hears of its end.
    private volatile boolean begun;

    StreamedResponse(StreamAnswer answer, HttpServletResponse response) {
        this.answer = answer;
        this.response = response;
    }

    /** Runs in a task, which leaves its loop for each write, since that waits for a slow client. */
    void write(AsyncStream<byte[]> body) throws Exception {
        body.takeWhile(piece -> Async.<Boolean>offLoop(() -> send(piece))).forEach(sent -> {});
        if (!begun) {
            writeHead();
        }
    }

    void writeHead() {
        begun = true;
        HttpStatusCode status = answer.status();
        if (status != null) {
            response.setStatus(status.value());
        }
        answer.headers().forEach(this::writeHeader);
    }

    /** Gives what MVC must be told of the stream's failure. */
    Throwable asResult(Throwable failure) {
        return begun ? new BrokenStream(failure) : failure;
    }

    private void writeHeader(String name, List<String> values) {
        for (int i = 0; i < values.size(); i++) {
            if (name.equalsIgnoreCase(HttpHeaders.CONTENT_TYPE)) {
                response.setContentType(values.get(i));
            } else if (i == 0 && !name.equalsIgnoreCase(HttpHeaders.VARY) && !name.equalsIgnoreCase("Set-Cookie")) {
                // It replaces a default that a filter has set meanwhile, such as Spring Security's Cache-Control.
                response.setHeader(name, values.get(i));
            } else {
                response.addHeader(name, values.get(i));
            }
        }
    }

    /** Gives false if the client has left, which is no failure. The container has then dropped the connection. */
    private boolean send(byte[] piece) {
        if (!begun) {
            writeHead();
        }
        try {
            ServletOutputStream out = response.getOutputStream();
            out.write(piece);
            out.flush();
            return true;
        } catch (IOException left) {
            return false;
        }
    }
}
