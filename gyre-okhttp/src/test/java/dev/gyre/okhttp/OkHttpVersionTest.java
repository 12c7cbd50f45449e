package dev.gyre.okhttp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class OkHttpVersionTest {
    @Test
    void versionsAreComparedAsNumbersAndAnUnreadableOnePasses() {
        assertThat(new String[] {"3.14.9", "4.9.3", "4.10.0"}).allMatch(OkHttpVersion::isTooOld);
        assertThat(new String[] {"4.11.0", "5.0.0-alpha.16", "10.0.0", ""}).noneMatch(OkHttpVersion::isTooOld);
    }
}
