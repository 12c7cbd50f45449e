package dev.gyre.http.internal.lines;

import static dev.gyre.http.internal.lines.Replies.events;
import static dev.gyre.http.internal.lines.Replies.everyCut;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.gyre.Async;
import dev.gyre.http.ServerEvent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class EventsTest {
    private static ServerEvent message(String data, String id) {
        return new ServerEvent("message", data, id);
    }

    static Stream<Arguments> bodies() {
        return Stream.of(
                arguments("data: a\rdata:b\r\ndata:  c\n\r", List.of(message("a\nb\n c", ""))),
                arguments("\ufeffdata:€😀\n\n", List.of(message("€😀", ""))),
                arguments("\ufeff\ufeffdata:a\n\n\ufeffdata:b\n\ndata:\ufeff\n\n", List.of(message("\ufeff", ""))),
                arguments(":data:no\ndata:a:b\n:\nretry:5\nData:no\ndata :no\n\n", List.of(message("a:b", ""))),
                arguments("data\n\ndata\ndata\n\n", List.of(message("", ""), message("\n", ""))),
                arguments("data:a\n\ndata:unfinished\n", List.of(message("a", ""))),
                arguments("data:a\r\n\r\ndata:unfinished", List.of(message("a", ""))),
                arguments("event:lost\nid:1\n\ndata:a\n\n", List.of(message("a", "1"))),
                arguments(
                        "event:x\nevent:y\ndata:a\n\ndata:b\n\n",
                        List.of(new ServerEvent("y", "a", ""), message("b", ""))),
                arguments(
                        "id:1\ndata:a\n\nid:2\0\ndata:b\n\nid\ndata:c\n\n",
                        List.of(message("a", "1"), message("b", "1"), message("c", ""))),
                arguments("data:a\u2028b\u0085c\f\n\n", List.of(message("a\u2028b\u0085c\f", ""))));
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void eventsAreParsedAsTheStandardSaysWhereverTheBytesAreCut(String body, List<ServerEvent> expected)
            throws Exception {
        Async.run(() -> {
            for (List<byte[]> pieces : everyCut(body.getBytes(UTF_8))) {
                assertThat(events(pieces)).isEqualTo(expected);
            }
        });
    }

    @Test
    void randomEventsSurviveAnyWayOfWritingAndCuttingThem() throws Exception {
        Async.run(() -> {
            for (int seed = 0; seed < 25; seed++) {
                Writer writer = new Writer(new Random(seed));
                for (List<byte[]> pieces : everyCut(writer.body())) {
                    assertThat(events(pieces)).as("seed %d", seed).isEqualTo(writer.written);
                }
            }
        });
    }

    @Test
    void eventsAreUtf8WhateverIsDeclared() throws Exception {
        byte[] body = "data:é?\n\n".getBytes(UTF_8);
        body[7] = (byte) 0xff;

        Async.run(() -> {
            assertThat(events(List.of(body), "Content-Type", "text/event-stream; charset=latin1"))
                    .containsExactly(message("é\ufffd", ""));
            assertThat(events(List.of("data:a\n\n".getBytes(UTF_16)))).isEmpty();
        });
    }

    @Test
    void aPageThatIsNoStreamOfEventsIsRefusedButAMislabelledStreamIsRead() throws Exception {
        Async.run(() -> {
            assertThatThrownBy(() -> events(List.of("<h1>Sign in".getBytes(UTF_8)), "Content-Type", "text/html"))
                    .isInstanceOf(IOException.class)
                    .hasMessageEndingWith("is text/html, and not text/event-stream: <h1>Sign in");
            assertThat(events(List.of("data:a\n\n".getBytes(UTF_8)), "Content-Type", "text/plain"))
                    .hasSize(1);
            assertThat(events(List.of(), "Content-Type", "text/plain")).isEmpty();
        });
    }

    @Test
    void anEventCannotHoldWhatTheFormatCannot() {
        assertThat(new ServerEvent(null, "a", null)).isEqualTo(message("a", ""));
        assertThatThrownBy(() -> new ServerEvent("a\nb", "", "")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> new ServerEvent("", "", "a\r")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> new ServerEvent("", "", "\0")).isInstanceOf(IllegalArgumentException.class);
    }

    /** Writes random events, with each freedom that the format gives a server. */
    private static final class Writer {
        final List<ServerEvent> written = new ArrayList<>();
        private final StringBuilder text = new StringBuilder();
        private final Random random;

        Writer(Random random) {
            this.random = random;
        }

        byte[] body() {
            text.append(pick("", "\ufeff"));
            String id = "";
            for (int events = 1 + random.nextInt(3); events > 0; events--) {
                String type = random.nextBoolean() ? field("event") : "";
                List<String> data = new ArrayList<>();
                for (int lines = 1 + random.nextInt(3); lines > 0; lines--) {
                    data.add(field("data"));
                    switch (random.nextInt(6)) {
                        case 0 -> id = field("id");
                        case 1 -> field(pick(":", "retry", "dat"));
                        default -> {}
                    }
                }
                endLine();
                written.add(new ServerEvent(type, String.join("\n", data), id));
            }
            if (random.nextBoolean()) {
                field("data");
            }
            return text.toString().getBytes(UTF_8);
        }

        private String field(String name) {
            String value = pick("", " ", "a", "é") + pick("", ":", "€", "😀", "\ufeff");
            text.append(name);
            text.append(value.startsWith(" ") ? ": " : value.isEmpty() ? pick("", ":", ": ") : pick(":", ": "));
            text.append(value);
            endLine();
            return value;
        }

        private void endLine() {
            boolean afterCr = text.charAt(text.length() - 1) == '\r';
            text.append(afterCr ? pick("\r", "\r\n") : pick("\r", "\r\n", "\n"));
        }

        private String pick(String... choices) {
            return choices[random.nextInt(choices.length)];
        }
    }
}
