package dev.gyre.internal.promise;

import static dev.gyre.support.Promises.assertCancelled;
import static dev.gyre.support.Promises.never;
import static dev.gyre.support.Promises.reasonOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.support.InTask;
import java.io.IOException;
import org.junit.jupiter.api.Test;

@InTask
class CombineTest {
    private final IOException failure = new IOException();

    @Test
    void bothValuesGoToTheFunctionInOrder() throws Exception {
        assertThat(Promise.combine(Async.async(() -> "ab"), Promise.resolved(2), String::repeat)
                        .await())
                .isEqualTo("abab");
    }

    @Test
    void aFailureOfOneCancelsTheOther() {
        Promise<String> other = never();
        assertThat(reasonOf(Promise.combine(other, Promise.<Integer>rejected(failure), String::repeat)))
                .isSameAs(failure);
        assertCancelled(other);
    }

    @Test
    void aFunctionThatThrowsRejects() {
        assertThat(reasonOf(Promise.combine(Promise.resolved("ab"), Promise.resolved(-1), String::repeat)))
                .isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void cancellingItCancelsBoth() {
        Promise<String> text = never();
        Promise<Integer> count = never();
        Promise.combine(text, count, String::repeat).cancel();
        assertCancelled(text, count);
    }
}
