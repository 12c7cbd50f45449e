package dev.gyre.okhttp;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import okhttp3.OkHttpClient;
import org.junit.jupiter.api.Test;

/** {@code .ci/oldest} runs this on an OkHttp that is not supported, and names that in {@code OLD_VERSION}. */
class TooOldOkHttpCheck {
    @Test
    void theTransportNamesTheVersionNeededAndTheOneFound() {
        OkHttpClient client = new OkHttpClient();

        assertThatThrownBy(() -> new OkHttpTransport(client))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("needs OkHttp 4.11.0 or later, but found " + System.getenv("OLD_VERSION") + ".");
    }
}
