package dev.gyre.test.internal.timeline;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimesTest {
    @ParameterizedTest
    @CsvSource({
        "0, 0, 0",
        "999, 0, 0",
        "1500, 1 µs, 1 µs",
        "20001000, 20 ms, 20.001 ms",
        "999999000, 1 s, 999.999 ms",
        "59990000000, 1 min, 59.99 s",
        "90000000000, 1.5 min, 1 min 30 s",
        "3600000002000, 1 h, 1 h 0.000002 s",
        "9223372036854775807, 107000 d, 106751 d 23 h 47 min 16.854775 s"
    })
    void aTimeIsWrittenInTheUnitThatSuitsIt(long nanos, String rough, String exact) {
        assertThat(Times.rough(nanos)).isEqualTo(rough);
        assertThat(Times.exact(nanos)).isEqualTo(exact);
    }
}
