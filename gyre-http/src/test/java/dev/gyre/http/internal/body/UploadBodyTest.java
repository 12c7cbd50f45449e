package dev.gyre.http.internal.body;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpRequest.BodyPublishers;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Flow;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UploadBodyTest {
    /** Each word is what the source gives in one reading, and a bar parts its pieces. */
    @ParameterizedTest
    @CsvSource({
        "ab|cd ab|cd,      abcd ended",
        "ab|cd a|bcd|e,    abcde ended",
        "a|b abcd,         abcd ended",
        "| abcd,           abcd ended",
        "ab|cd |,          ' failed'",
        "ab|cd ab|c,       abc failed",
        "ab|cd ef|gh|ij,   ef failed",
        "abcd ab abc,      abc failed",
        "ab abcd abXd,     ' failed'"
    })
    void aBodyOfUnknownLengthMustBeginWithWhatItGaveBefore(String readings, String lastResult) {
        Iterator<String> source = List.of(readings.split(" ")).iterator();
        UploadBody body = new UploadBody(
                BodyPublishers.ofByteArrays(() -> Arrays.stream(source.next().split("\\|"))
                        .map(piece -> piece.getBytes(UTF_8))
                        .iterator()),
                () -> {});

        String result = "";
        while (source.hasNext()) {
            result = read(body);
        }

        assertThat(result).isEqualTo(lastResult);
    }

    private static String read(UploadBody body) {
        StringBuilder heard = new StringBuilder();
        body.subscribe(new Flow.Subscriber<ByteBuffer>() {
            @Override
            public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(Long.MAX_VALUE);
            }

            @Override
            public void onNext(ByteBuffer bytes) {
                heard.append(UTF_8.decode(bytes));
            }

            @Override
            public void onError(Throwable cause) {
                heard.append(" failed");
            }

            @Override
            public void onComplete() {
                heard.append(" ended");
            }
        });
        return heard.toString();
    }
}
