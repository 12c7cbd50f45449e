package dev.gyre.http.internal.body;

import static dev.gyre.http.support.HandTransport.deflate;
import static dev.gyre.http.support.HandTransport.gzip;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.Promise;
import dev.gyre.http.Http;
import dev.gyre.http.support.HandTransport;
import java.io.IOException;
import java.io.UnsupportedEncodingException;
import java.net.http.HttpResponse;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextBodyTest {
    private final HandTransport transport = new HandTransport();
    private final Http http =
            Http.builder().transport(transport).maxBodyBytes(10_000).build();

    private HttpResponse<String> get(int status, byte[] body, String... headers) throws Exception {
        Promise<HttpResponse<String>> response = http.get("http://a.test/");
        transport.last().head(status, headers).data(body).end();
        return response.await();
    }

    private String text(String type, byte[] body) throws Exception {
        return get(200, body, "Content-Type", type).body();
    }

    @Test
    void everyCodingIsUndoneAndLeavesTheHeaders() throws Exception {
        HttpResponse<String> response =
                get(200, gzip(deflate("café".getBytes(UTF_8), false)), "Content-Encoding", "deflate, gzip");

        assertThat(response.body()).isEqualTo("café");
        assertThat(response.headers().map()).isEmpty();
    }

    @Test
    void compressedBytesAreNeverTheText() throws Exception {
        assertThat(get(206, gzip("all".getBytes(UTF_8)), "Content-Encoding", "gzip")
                        .body())
                .isEqualTo("all");
        assertThatThrownBy(() -> get(200, new byte[9], "Content-Encoding", "zstd"))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("\"zstd\"");
        assertThatThrownBy(() -> get(200, gzip(deflate(new byte[10_001], true)), "Content-Encoding", "deflate,gzip"))
                .hasMessageContaining("maxBodyBytes");
    }

    @ParameterizedTest
    @CsvSource({
        "latin1,         8081e9,   '€\u0081é'",
        "US-ASCII,       93,       “",
        "iso-8859-9,     80fd,     €ı",
        "tis-620,        80a1,     €ก",
        "iso-8859-8-i,   e0,       א",
        "latin6,         a1ff,     Ąĸ",
        "iso-8859-14,    a1fe,     Ḃŷ",
        "koi8-u,         ae,       ў",
        "x-mac-cyrillic, 80ff,     А€",
        "macintosh,      8e,       é",
        "shift_jis,      8740,     ①",
        "euc-jp,         ada1,     ①",
        "iso-2022-jp,    1b24422d21, ①",
        "gb2312,         81409439fc36, 丂😀",
        "euc-kr,         8141,     갂",
        "big5,           8740a440, 䏰一",
        "x-user-defined, 4180,     A\uf780",
        "utf-16,         4100e900, Aé",
        "utf-16,         004100e9, Aé",
        "unicode11utf8,  c3a9,     é",
        "IBM437,         82,       é"
    })
    void aLabelMeansWhatItDoesOnTheWeb(String label, String hex, String text) throws Exception {
        assertThat(text("text/plain; charset=" + label, HexFormat.of().parseHex(hex)))
                .isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            KOI8-R   | text/html | <meta charset="koi8-r">
            KOI8-R   | TEXT/HTML | <!doctype html><html lang=ru><META/CHARSET = ' KOI8-R '/>
            KOI8-R   | text/html | <meta http-equiv=Content-Type content="text/html; charset=koi8-r">
            KOI8-R   | text/html | <meta content='charsets; charset = "koi8-r"' http-equiv="content-type">
            KOI8-R   | text/html | <meta content="charset=latin1"><meta charset=koi8-r charset=latin1>
            KOI8-R   | text/html | <!-- > <meta charset=latin1> --><!--><meta charset=koi8-r>
            KOI8-R   | text/html | <a title="> <meta charset=latin1>"><metal charset=latin1><meta charset=koi8-r>
            KOI8-R   | text/html | <meta charset=klingon><meta charset=koi8-r>
            KOI8-R   | text/html | <?xml version="1.0" encoding="koi8-r"?>
            KOI8-R   | text/html | <?xml version="1.0" encoding="latin1"?><meta charset=koi8-r>
            KOI8-R   | ``        | <meta charset=koi8-r>
            KOI8-R   | text/html; charset=koi8-r  | <meta charset=utf-8>
            KOI8-R   | text/html; charset=klingon | <meta charset=koi8-r>
            UTF-8    | text/html | <meta charset=utf-16>
            UTF-8    | text/html | <p>
            UTF-8    | text/plain | <meta charset=koi8-r>
            KOI8-R   | application/rss+xml | <?xml version='1.0' encoding='KOI8-R'?>
            KOI8-R   | text/xml; charset=koi8-r | <?xml version='1.0' encoding='utf-8'?>
            UTF-8    | application/xml | <?xml version="1.0"?><a encoding="koi8-r"/>
            UTF-8    | application/xhtml+xml | <meta charset="koi8-r"/>
            UTF-16BE | application/xml | <?xml version="1.0" encoding="UTF-16"?>
            UTF-16LE | application/xml | <?xml version="1.0" encoding="UTF-16"?>
            UTF-8    | application/json; charset=ISO-8859-1 | []
            UTF-8    | application/problem+json; charset=us-ascii | []
            KOI8-R   | application/json; charset=koi8-r | []
            UTF-16LE | application/json; charset=utf-16le | []
            KOI8-R   | text/html; charset=latin1, text/plain; charset=koi8-r | a
            KOI8-R   | text/plain; charset=koi8-r; charset=latin1, text/plain, */* | a
            KOI8-R   | text/plain; a="\\", b/c; charset=latin1"; charset="koi8\\-r" | a
            """)
    void theCharsetIsThatOfTheHeaderOrElseOfTheDocument(String actual, String type, String start) throws Exception {
        assertThat(text(type, (start + "мир").getBytes(Charset.forName(actual))))
                .isEqualTo(start + "мир");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<meta charset=\"windows-1252\">", "<meta charset=x-user-defined>", "<p>"})
    void aPageThatIsNotUtf8IsWindows1252(String start) throws Exception {
        assertThat(text("text/html", (start + "café").getBytes(ISO_8859_1))).isEqualTo(start + "café");
    }

    @Test
    void oneBadByteDoesNotChangeAPagesCharset() throws Exception {
        byte[] page = "мир мир".getBytes(UTF_8);
        page[page.length - 1] = '.';

        assertThat(text("text/html", page)).isEqualTo("мир ми\ufffd.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"KOI8-R", "UTF-8"})
    void aLateMetaCountsOnlyIfThePageIsNotUtf8(String actual) throws Exception {
        String page = " ".repeat(3000) + "<meta charset=koi8-r>мир";

        assertThat(text("text/html", page.getBytes(Charset.forName(actual)))).isEqualTo(page);
    }

    @Test
    void anUnknownCharsetIsNamedUnlessTheBodyIsUtf8() throws Exception {
        assertThat(text("text/plain; charset=klingon", "é".getBytes(UTF_8))).isEqualTo("é");
        assertThatThrownBy(() -> text("text/plain; charset=klingon", "é".getBytes(ISO_8859_1)))
                .isInstanceOf(UnsupportedEncodingException.class)
                .hasMessageContaining("GET http://a.test/", "\"klingon\"");
    }

    @Test
    void noSoupOfTagsChangesAsciiText() throws Exception {
        String[] parts = "<meta |<!--|-->|<|>|/|=|\"|'| |charset|content|koi8-r|</a|<?xml |encoding".split("\\|", -1);
        Random random = new Random(1);
        for (int round = 0; round < 1000; round++) {
            StringBuilder soup = new StringBuilder();
            random.ints(random.nextInt(12), 0, parts.length).forEach(part -> soup.append(parts[part]));

            assertThat(text("text/html", soup.toString().getBytes(UTF_8))).isEqualTo(soup.toString());
        }
    }
}
