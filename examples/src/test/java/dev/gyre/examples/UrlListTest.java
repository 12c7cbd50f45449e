package dev.gyre.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UrlListTest {
    private static final String A = "http://a.test/café au lait";
    private static final String B = "HTTPS://b.test/it's_(b)?at=1,2;3|4&from=http://c.test/#top";

    private final List<String> notes = new ArrayList<>();

    private List<String> parse(String text) throws IOException {
        return UrlList.parse(text.getBytes(UTF_8), notes::add);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "windows-1252"})
    void anyUsualEncodingIsReadWithOrWithoutItsMark(String charset) throws Exception {
        for (String mark : charset.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
            byte[] file = (mark + A + "\r\n" + B).getBytes(Charset.forName(charset));

            assertThat(UrlList.parse(file, notes::add)).containsExactly(A, B);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "%s\r%s\r\u001a",
                "\n  %s\u00a0\n\n\uFEFF\t%s \n\n",
                "# http://no.test/\n%s  # see http://no.test/\n// http://no.test/\n%s",
                "\"%s\"\n'%s'",
                "“%s”\n<%s>",
                "[\n  \"%s\",\n  \"%s\"\n]",
                "- %s\n2. [title](%s)",
                "%s,,\n,,\n%s,,",
                "%s, %s",
                "%s\tfirst\n%s\tsecond",
                "My links, 2026\n%s\n%s",
                "url,note\n%s,\"one, two\"\n\"%s\",three",
                "sep=;\nName;Page URL;Hits\nA;%s;1,5\nB;\"%s\";2",
                "url,note\n%s,\"two \"\"short\"\"\nlines\"\n\"%s\",x\nTotal,2",
                "Full page URL,Name\n%s,A\n\"%s\",B",
                "Page;Name\n%s;A\n\"%s\";B\nTotal;12.5",
                "urls,n\n%s,1\n\"%s\",2\nTotal,12.5",
                "%s | first\n%s | second",
                "- [a](%s \"title\")\n- **[b](%s)**: the second",
                "1,%s,x\n2,\"%s\",y",
                "[InternetShortcut]\nURL=%s\nURL=%s"
            })
    void whatSurroundsAUrlIsNoPartOfIt(String layout) throws Exception {
        assertThat(parse(layout.formatted(A, B))).containsExactly(A, B);
    }

    @Test
    void noLineIsDroppedInSilence() throws Exception {
        assertThat(parse("Links\nwww.a.test\narchive.test/1/http://a.test/\noops\nhttp://b.test/"))
                .containsExactly("www.a.test", "archive.test/1/http://a.test/", "oops", "http://b.test/");
        assertThat(notes).containsExactly("line 1 is taken for a heading");
    }

    @Test
    void whatMayBeATableWithoutAHeadingIsPointedOut() throws Exception {
        assertThat(parse("http://a.test/1,2\nhttp://a.test/3,4"))
                .containsExactly("http://a.test/1,2", "http://a.test/3,4");
        assertThat(notes).singleElement().asString().contains("add a heading");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"http://b.test/ Home page", "http://b.test/,Home", "http://b.test/?q;Home", "http://b.test/a."})
    void whatMayBeNoPartOfAUrlIsPointedOutUnlessItIsQuoted(String url) throws Exception {
        assertThat(parse("\"" + url + "\"\nhttp://a.test/\n" + url)).containsExactly(url, "http://a.test/", url);
        assertThat(notes).singleElement().asString().startsWith("line 3: ");
    }

    @Test
    void anAmpersandIsUnescapedOnlyInHtml() throws Exception {
        assertThat(parse("<a href=\"http://a.test/?x&amp;y\">A</a>\n\"http://a.test/?x&amp;y\""))
                .containsExactly("http://a.test/?x&y", "http://a.test/?x&amp;y");
    }

    @Test
    void aFileThatCannotBeReadSaysWhy() {
        assertThatThrownBy(() -> parse("# none\n")).hasMessageContaining("no URL");
        assertThatThrownBy(() -> parse("PK\3\4 http://a.test/")).hasMessageContaining("not text");
        assertThatThrownBy(() -> parse("url,note\nhttp://a.test/1,2,x")).hasMessageContaining("line 2", "quotes");
    }

    @ParameterizedTest
    @CsvSource({
        "http://me:p@ss/w#rd@a.test/, http://me:...@a.test/",
        "me:secret@a.test,            me:...@a.test",
        "http://a.test:80/@me,        http://a.test:80/@me",
        "http://a.test/a:b@c,         http://a.test/a:b@c"
    })
    void aPasswordIsNotPrinted(String url, String printed) {
        assertThat(Demo.withoutPassword(url)).isEqualTo(printed);
    }
}
