package dev.gyre.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.LoopGroup;
import dev.gyre.http.Http;
import dev.gyre.http.Transport;
import dev.gyre.micrometer.GyreMetrics;
import dev.gyre.spring.support.BackEnd;
import java.io.IOException;
import java.net.http.HttpTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class BeansTest {
    private final ApplicationContextRunner runner =
            new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(GyreAutoConfiguration.class));

    @Test
    void anApplicationThatInjectsNothingStartsNoThreads() {
        runner.run(context -> assertThat(context.getBeanFactory().getSingletonNames())
                .contains("gyreShutdown")
                .doesNotContain("gyreLoops", "gyreHttp", "gyreTransport"));
    }

    @Test
    void theGroupHasALoopForEachProcessorUnlessSet() {
        runner.run(context -> assertThat(context.getBean(LoopGroup.class).loops())
                .hasSize(Runtime.getRuntime().availableProcessors()));
        runner.withPropertyValues("gyre.loops.count=5")
                .run(context ->
                        assertThat(context.getBean(LoopGroup.class).loops()).hasSize(5));
    }

    @Test
    void beansBackOffForTheApplicationsOwn() {
        runner.withBean("ownLoops", LoopGroup.class, () -> LoopGroup.start(1))
                .withBean("ownHttp", Http.class, Http::create)
                .withBean("ownBuilder", Http.Builder.class, Http::builder)
                .withBean("ownMetrics", GyreMetrics.class, GyreMetrics::ofAllLoops)
                .withBean("gyreShutdown", String.class, () -> "own")
                .run(context -> {
                    assertThat(context).getBeanNames(LoopGroup.class).containsExactly("ownLoops");
                    assertThat(context).getBeanNames(Http.class).containsExactly("ownHttp");
                    assertThat(context).getBeanNames(Http.Builder.class).containsExactly("ownBuilder");
                    assertThat(context).getBeanNames(GyreMetrics.class).containsExactly("ownMetrics");
                    assertThat(context).getBean("gyreShutdown").isEqualTo("own");
                });
    }

    @Test
    void theHttpBeanUsesTheApplicationsTransport() {
        Transport own = (request, receiver) -> {
            throw new IOException("own transport");
        };
        runner.withBean(Transport.class, () -> own)
                .run(context -> assertThatThrownBy(context.getBean(Http.class).get("http://shop.test/")::await)
                        .hasMessage("own transport"));
    }

    @Test
    void theHttpBeanHasTheLimitsThatAreSet() {
        try (BackEnd backEnd = new BackEnd()) {
            runner.withPropertyValues("gyre.http.max-body-size=4B").run(context -> {
                Http http = context.getBean(Http.class);
                assertThat(http.get(backEnd.url() + "/hat").await().body()).isEqualTo("/hat");
                assertThatThrownBy(http.get(backEnd.url() + "/hats")::await).isInstanceOf(IOException.class);
            });
            runner.withPropertyValues("gyre.http.timeout=20ms")
                    .run(context -> assertThatThrownBy(
                                    context.getBean(Http.class).get(backEnd.url() + "/silent")::await)
                            .isInstanceOf(HttpTimeoutException.class)
                            .hasMessageContaining("0.02 s"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "gyre.loops.count=0",
                "gyre.loops.drain-grace=-1s",
                "gyre.loops.blocked-warning=0",
                "gyre.streams.heartbeat=-1s",
                "gyre.http.timeout=0",
                "gyre.http.max-redirects=-1",
                "gyre.http.max-body-size=2GB"
            })
    void aBadSettingFailsTheStartAndIsNamed(String setting) {
        runner.withPropertyValues(setting)
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageStartingWith(setting.substring(0, setting.indexOf('=')) + " is "));
    }

    @Test
    void theEndpointIsOffUntilExposed() {
        runner.run(context -> assertThat(context).doesNotHaveBean("gyreEndpoint"));
        runner.withPropertyValues("management.endpoints.web.exposure.include=gyre")
                .run(context -> assertThat(context).hasBean("gyreEndpoint"));
    }

    @Test
    void itStartsWithoutTheOptionalLibraries() {
        runner.withClassLoader(new FilteredClassLoader(
                        "io.micrometer.core", "org.springframework.boot.actuate", "org.springframework.web", "reactor"))
                .withPropertyValues("management.endpoints.web.exposure.include=gyre")
                .run(context -> assertThat(context)
                        .hasSingleBean(Http.class)
                        .doesNotHaveBean("gyreMetrics")
                        .doesNotHaveBean("gyreEndpoint"));
    }

    @Test
    void everySettingIsDescribedForIdesAndInTheManual() throws IOException {
        String metadata = Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));
        String settings = metadata.substring(metadata.indexOf("\"properties\""), metadata.indexOf("\"hints\""));
        List<String> names = Pattern.compile("\"name\": \"(.*)\"")
                .matcher(settings)
                .results()
                .map(match -> "`" + match.group(1) + "`")
                .toList();

        assertThat(names).contains("`gyre.loops.drain-grace`", "`gyre.jdbc.cancellable`");
        assertThat(Pattern.compile("\"description\"").matcher(settings).results())
                .hasSameSizeAs(names);
        assertThat(Files.readString(Path.of("../docs/spring.md")))
                .contains(
                        names.stream().filter(name -> name.startsWith("`gyre.")).toList());
    }
}
