package dev.gyre.okhttp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.ProtocolException;
import java.util.List;
import okhttp3.Headers;
import okhttp3.internal.http1.HeadersReader;
import okio.Buffer;
import org.junit.jupiter.api.Test;

/** Response headers as OkHttp's own parser leaves them, which is all there is if its connections are out of reach. */
class FieldsTest {
    private static Headers parsed(String lines) {
        return new HeadersReader(new Buffer().writeString(lines + "\r\n\r\n", ISO_8859_1)).readHeaders();
    }

    @Test
    void aFoldedLineIsJoined() throws Exception {
        assertThat(Fields.received(parsed("X-A: one\r\n two\r\n\tthree"), List.of())
                        .allValues("X-A"))
                .containsExactly("one two three");
    }

    @Test
    void aFoldedLineThatWasSplitAtAColonFails() {
        assertThatThrownBy(() -> Fields.received(parsed("X-A: see\r\n http://b/"), List.of()))
                .isInstanceOf(ProtocolException.class)
                .hasMessageContaining("folded");
    }

    @Test
    void aLocationThatHasLostBytesFails() {
        assertThatThrownBy(() -> Fields.received(parsed("Location: /café"), List.of()))
                .isInstanceOf(ProtocolException.class)
                .hasMessageContaining("another transport");
    }

    @Test
    void aValueThatAnInterceptorHasChangedIsNotPutBack() throws Exception {
        assertThat(Fields.received(Headers.of("X-A", "changed"), List.of("X-A: café"))
                        .allValues("X-A"))
                .containsExactly("changed");
    }
}
