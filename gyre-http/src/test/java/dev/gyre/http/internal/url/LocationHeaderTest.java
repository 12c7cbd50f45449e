package dev.gyre.http.internal.url;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocationHeaderTest {
    /** The first two groups are examples from RFC 3986, section 5.4. */
    @ParameterizedTest
    @CsvSource({
        "g,                 http://a/b/c/g",
        "./g/,              http://a/b/c/g/",
        "/g,                http://a/g",
        "//g,               http://g/",
        "?y,                http://a/b/c/d;p?y",
        "'#s',              http://a/b/c/d;p?q#s",
        "'',                http://a/b/c/d;p?q",
        "..,                http://a/b/",
        "../../../g,        http://a/g",
        "/./g,              http://a/g",
        "g..,               http://a/b/c/g..",
        "g?y/../x,          http://a/b/c/g?y/../x",
        "http:g,            http://a/b/c/g",
        "/x//y,             http://a/x//y",
        "HTTPS://[::1]:8/x, HTTPS://[::1]:8/x",
        "/a b%20c%2,        http://a/a%20b%20c%252",
        "/é/日,             http://a/%C3%A9/%E6%97%A5",
        "/caf\u00c3\u00a9,  http://a/caf%C3%A9",
        "/caf\u00e9,        http://a/caf%E9",
        "//\u00c3\u009f.de,  http://xn--zca.de/",
        "\\\\g\\h,           http://g/h",
        "https:g,           https://g/",
        "%2e%2E/g,          http://a/b/g",
        "?a[]=b|c,          http://a/b/c/d;p?a%5B%5D=b%7Cc",
        "//log_store:1,     http://log_store:1/",
        "/a\\b^#c#d,        http://a/a/b%5E#c%23d"
    })
    void aLocationIsResolvedAndEncoded(String location, String target) throws Exception {
        assertThat(LocationHeader.resolve(URI.create("http://a/b/c/d;p?q"), location))
                .hasToString(target);
    }

    @Test
    void aTargetInheritsTheFragmentAndABaseNeedsNoPath() throws Exception {
        assertThat(LocationHeader.resolve(URI.create("http://a#part"), "g")).hasToString("http://a/g#part");
    }
}
