package dev.gyre.manual;

import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The snippets of docs/promises.md. */
@InTask
class PromisesDocTest {
    private static Promise<String> fetchName(int id) {
        return Async.async(() -> {
            if (id != 7) {
                throw new FileNotFoundException("user " + id);
            }
            return " Ada ";
        });
    }

    private static Promise<String> translate(String text) {
        return Async.async(() -> "Hello, " + text);
    }

    @ParameterizedTest
    @ValueSource(ints = {7, 8})
    void aChainTransformsRecoversAndCleansUp(int id) throws Exception {
        AtomicInteger inFlight = new AtomicInteger(1);
        Promise<String> greeting = fetchName(id)
                .then(String::strip)
                .otherwise(FileNotFoundException.class, missing -> "stranger")
                .thenCompose(name -> translate(name))
                .always(inFlight::decrementAndGet);
        assertThat(greeting.await()).isEqualTo(id == 7 ? "Hello, Ada" : "Hello, stranger");
        assertThat(inFlight).hasValue(0);
    }

    private static Promise<Integer> exitStatus(ProcessBuilder command) {
        return Promise.create(deferred -> {
            Process process = command.start();
            deferred.onCancel(process::destroy);
            deferred.adopt(Promise.from(process.onExit()).then(Process::exitValue));
        });
    }

    @Test
    void aDeferredWrapsWorkThatIsDoneElsewhere() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        assertThat(exitStatus(new ProcessBuilder(java, "-version")).await()).isZero();
        assertThat(reasonOf(exitStatus(new ProcessBuilder(java + "-missing")))).isInstanceOf(IOException.class);
    }

    @Test
    void combinatorsWaitForSeveral() throws Exception {
        Promise<String> primary = Promise.rejected(new IOException("down"));
        Promise<String> replica = translate("replica");
        List<String> both = Promise.all(translate("Ada"), translate("Alan")).await();
        String firstToWork = Promise.any(primary, replica).await();
        assertThat(both).containsExactly("Hello, Ada", "Hello, Alan");
        assertThat(firstToWork).isEqualTo("Hello, replica");
    }

    @Test
    void aListenerHearsOfProgress() throws Exception {
        List<Integer> ids = List.of(7, 7);
        List<String> status = new ArrayList<>();
        Async.map(ids, 16, id -> fetchName(id).await())
                .onProgress(Long.class, done -> status.add(done + " of " + ids.size()))
                .await();
        assertThat(status).containsExactly("1 of 2", "2 of 2");
    }
}
