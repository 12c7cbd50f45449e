package dev.gyre.spring.internal.loops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.LoopGroup;
import dev.gyre.spring.GyreAutoConfiguration;
import dev.gyre.spring.support.Logged;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class ModeLineTest {
    @Test
    void oneLineNamesTheModeOfTheLoopsAndGivesAdviceUnlessThatIsTheFastest() {
        try (Logged logged = new Logged()) {
            new ApplicationContextRunner()
                    .withConfiguration(AutoConfigurations.of(GyreAutoConfiguration.class))
                    .run(context -> {
                        String dump = context.getBean(LoopGroup.class).next().dump();
                        String mode = dump.replaceFirst(".*, mode (.*?):.*", "$1");
                        boolean fastest = Runtime.version().feature() >= 24
                                && Object.class.getModule().isOpen("java.lang", LoopGroup.class.getModule());

                        assertThat(logged.lines())
                                .singleElement()
                                .asString()
                                .contains(mode, fastest ? ", the fastest." : "--add-opens");
                    });
        }
    }

    @Test
    void theAdviceNamesWhatIsMissing() {
        assertThat(ModeLine.text("handed over (virtual threads)", 21, false))
                .endsWith("run on Java 24 or later with --add-opens java.base/java.lang=ALL-UNNAMED");
        assertThat(ModeLine.text("handed over (virtual threads)", 25, false))
                .endsWith("run with --add-opens java.base/java.lang=ALL-UNNAMED");
        assertThat(ModeLine.text("carried", 25, true)).contains("Async.run hands over");
    }
}
