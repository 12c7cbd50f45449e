package dev.gyre.http.internal.url;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.IDN;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UrlsTest {
    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '"', textBlock = """
            http://a/css?family=One:400|Two   => http://a/css?family=One:400%7CTwo
            http://a/Нови Сад                 => http://a/%D0%9D%D0%BE%D0%B2%D0%B8%20%D0%A1%D0%B0%D0%B4
            http://a/e\u0301😀\ud800          => http://a/e%CC%81%F0%9F%98%80%EF%BF%BD
            http://a/100%?%zz%41#%            => http://a/100%25?%25zz%41#%25
            http://a/[1]?{b}\\#c#d            => http://a/%5B1%5D?%7Bb%7D%5C#c%23d
            " \tht\ttp://a/b\nc "           => http://a/bc
            http:\\\\a\\b\\c                  => http://a/b/c
            https:a                           => https://a
            http:///a/b                       => http://a/b
            http://a/b/./c/../%2E%2e/d/..     => http://a/
            http://a:/b                       => http://a/b
            http://a:00000000000080           => http://a:80
            http://%61_b:1                    => http://a_b:1
            http://a-.b.1c                    => http://a-.b.1c
            http://me@b:p w@a                 => http://me%40b:p%20w@a
            http://127.1                      => http://127.0.0.1
            http://2130706433                 => http://127.0.0.1
            http://0x7F.0.0.01.               => http://127.0.0.1
            http://0300.0250.0.1              => http://192.168.0.1
            http://１２７。０。０。１            => http://127.0.0.1
            http://Bücher.example             => http://xn--bcher-kva.example
            http://bu\u0308\u00adcher.example => http://xn--bcher-kva.example
            http://faß.de                     => http://xn--fa-hia.de
            http://βόλος.com                  => http://xn--nxasmm1c.com
            http://ΒΌΛΟΣ.com                  => http://xn--nxasmq6b.com
            http://نامه\u200cای.com           => http://xn--mgba3gch31f060k.com
            http://ශ්\u200dරී.com               => http://xn--10cl1a0b660p.com
            http://💩.la                      => http://xn--ls8h.la
            """)
    void aUrlLeadsWhereItDoesInABrowser(String typed, String sent) throws Exception {
        assertThat(Urls.parse(typed)).hasToString(sent);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", textBlock = """
            localhost:8080         => must start with http://
            http://                => names no host
            http://me@/            => names no host
            http://a b/            => a space
            http://a%2Fb/          => '/'
            http://a／b/           => '/'
            http://a⒈com/          => U+2488
            http://%E9/            => U+FFFD
            http://ẞ.de/           => U+1E9E
            http://a\u200db.com/   => U+200D
            http://aא.com/         => right-to-left
            http://\u0301a.com/    => combining mark
            http://a..b/           => dot
            http://a:0/            => port
            http://a:65536/        => port
            http://a:99999999999/  => port
            http://a:８/            => port
            http://::1/            => square brackets
            http://[::1/           => IPv6
            http://[1::2::3]/      => IPv6
            http://[::1]x/         => IPv6
            http://1.2.3.256/      => IPv4
            http://1.2.3.4.5/      => IPv4
            http://4294967296/     => IPv4
            http://a.1/            => IPv4
            http://010.0.0.1/      => ambiguous
            http://a.test\\@b.test => ambiguous
            """)
    void whatIsInvalidOrAmbiguousIsRefusedWithItsCause(String typed, String cause) {
        assertThatThrownBy(() -> Urls.parse(typed))
                .isInstanceOf(MalformedURLException.class)
                .satisfies(e ->
                        assertThat(e.getMessage().replaceFirst(".*\": ", "")).contains(cause));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://me:secret@a b/",
                "http://me:secret/secret@a/",
                "http://me:secret?secret@a/",
                "http://me:#secret@a/",
                "http://me:secret#secret@a b/",
                "http://corp\\me:secret@a/",
                "http://me:secret%40a/",
                "http://me:secret@[x]/",
                "me:secret@a",
                "ftp://me:secret@a",
                "http//me:secret@a",
                "http://a b/?token=secret",
                "http://a b/?mail=a@b&token=secret"
            })
    void aRefusalShowsNoSecret(String typed) {
        assertThatThrownBy(() -> Urls.parse(typed))
                .isInstanceOf(MalformedURLException.class)
                .hasMessageNotContaining("secret")
                .hasNoCause();
    }

    @Test
    void aRefusalIsShortAndShowsWhatIsInvisible() {
        assertThatThrownBy(() -> Urls.parse("\uFEFFhttp://a/")).hasMessageContaining("<U+FEFF>http");
        assertThatThrownBy(() -> Urls.parse("http://" + "é".repeat(100_000)))
                .hasMessageContaining("over 63")
                .satisfies(e -> assertThat(e.getMessage()).hasSizeLessThan(400));
    }

    @Test
    void aUrlThatUriTakesIsLeftAsItIs() throws Exception {
        String[] starts = {"http://a", "HTTP://A.Test.", "https://a:443", "http://[0::1]:80", "http://[fe80::1%lo]"};
        String[] parts = "/ / ? # a Z %7e %2F %C3%A9 ' [ ] @ : ; , + = & ~ * ! $ ( ) a. .a".split(" ", -1);
        Random random = new Random(1);
        int taken = 0;
        for (int round = 0; round < 2000; round++) {
            String url = starts[random.nextInt(starts.length)] + (round % 9 == 0 ? "?" : "/") + soup(random, parts);
            try {
                URI before = new URI(url);
                assertThat(Urls.parse(url)).hasToString(before.toString());
                taken++;
            } catch (URISyntaxException refusedByUri) {
                assertThat(Urls.parse(url).toString()).isNotEqualTo(url);
            }
        }
        assertThat(taken).isGreaterThan(1000);
    }

    @Test
    void anyTextIsRefusedOrReadOnceAndForAll() throws Exception {
        String[] parts = "a . .. %2e / \\ ? # @ : :1 % %41 | [ ] [::1] é ß _ - \t \0 \ud800 0x 09 1 ".split(" ", -1);
        Random random = new Random(2);
        int read = 0;
        for (int round = 0; round < 2000; round++) {
            URI uri;
            try {
                uri = Urls.parse("http://" + soup(random, parts));
            } catch (MalformedURLException refused) {
                continue;
            }
            read++;
            assertThat(uri.toASCIIString()).isEqualTo(uri.toString());
            assertThat(Urls.parse(uri.toString())).hasToString(uri.toString());
            assertThat(Urls.origin(UserInfo.removedFrom(uri))).isEqualTo(Urls.origin(uri));
        }
        assertThat(read).isGreaterThan(200);
    }

    @Test
    void whereTheOldStandardAgreesSoDoesTheJdk() throws Exception {
        String[] letters = "a Z 7 é Ü ñ ж Я ω 日 本 語 한 ก ﬁ Ａ".split(" ", -1);
        Random random = new Random(3);
        for (int round = 0; round < 300; round++) {
            String host = "é" + soup(random, letters) + ".test";

            assertThat(Urls.parse("http://" + host).getHost()).isEqualTo(IDN.toASCII(host));
        }
    }

    private static String soup(Random random, String[] parts) {
        StringBuilder soup = new StringBuilder();
        random.ints(random.nextInt(8), 0, parts.length).forEach(part -> soup.append(parts[part]));
        return soup.toString();
    }
}
