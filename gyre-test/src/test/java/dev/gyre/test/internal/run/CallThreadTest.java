package dev.gyre.test.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class CallThreadTest {
    @Test
    void aBlockingCallThatNeverEndsIsGivenUpOn() throws Exception {
        AtomicBoolean stop = new AtomicBoolean();
        CallThread thread = new CallThread(1);
        thread.start(call -> new Thread(call).start(), () -> {
            while (!stop.get()) {
                LockSupport.parkNanos(1_000_000);
            }
        });
        try {
            assertThat(thread.awaitEnd(() -> false)).hasMessageContaining("has been running");
        } finally {
            stop.set(true);
        }
    }
}
