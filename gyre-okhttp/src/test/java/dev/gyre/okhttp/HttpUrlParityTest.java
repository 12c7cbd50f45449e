package dev.gyre.okhttp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.http.Http;
import java.net.MalformedURLException;
import java.util.List;
import java.util.Random;
import okhttp3.HttpUrl;
import org.junit.jupiter.api.Test;

/** Gyre's reading of URLs, beside OkHttp's. */
class HttpUrlParityTest {
    private static final String[] STARTS = {"http://", "HTTPS://", " http:", "http:\\\\", "http:///"};
    private static final String[] USERS = {"", "", "me@", "m e:p@ß|:%@"};
    private static final String[] HOSTS = {
        "a.test", "A_b", "faß.de", "BÜCHER。test", "βόλος.com", "%41.test", "10.0.0.1", "[::1]", "[0:0::FFFF:1.2.3.4]"
    };
    private static final String[] PORTS = {"", "", ":80", ":443", ":08080"};
    private static final String[] PARTS =
            "/,/,\\,.,..,%2e,a, ,|,^,[,],{,`,\",<,',%,%41,%zz,é,e\u0301,😀,?,#,&,=,+,;,:,@".split(",", -1);

    private static String any(Random random, String[] choices) {
        return choices[random.nextInt(choices.length)];
    }

    /** Says where a URL leads, whatever is percent-encoded in it. */
    private static List<Object> place(HttpUrl url) {
        List<String> query = url.queryParameterNames().stream()
                .map(name -> name + url.queryParameterValues(name))
                .toList();
        return List.of(url.scheme(), url.host(), url.port(), url.pathSegments(), query);
    }

    @Test
    void whatHttpUrlTakesLeadsToTheSamePlace() throws MalformedURLException {
        Random random = new Random(1);
        for (int round = 0; round < 2000; round++) {
            StringBuilder typed = new StringBuilder(
                    any(random, STARTS) + any(random, USERS) + any(random, HOSTS) + any(random, PORTS) + "/");
            random.ints(random.nextInt(10), 0, PARTS.length).forEach(part -> typed.append(PARTS[part]));

            String read = Http.request(typed.toString()).build().uri().toString();

            assertThat(place(HttpUrl.get(read))).as("%s", typed).isEqualTo(place(HttpUrl.get(typed.toString())));
        }
    }
}
