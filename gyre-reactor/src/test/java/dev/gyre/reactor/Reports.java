package dev.gyre.reactor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gyre.EventLoop;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import reactor.core.publisher.Hooks;

/** Gathers what Reactor drops and what a loop reports, and fails a test that leaves any of it untaken. */
final class Reports implements BeforeEachCallback, AfterEachCallback {
    final BlockingQueue<Throwable> dropped = new LinkedBlockingQueue<>();
    final BlockingQueue<Throwable> unhandled = new LinkedBlockingQueue<>();

    EventLoop.Builder loop() {
        return EventLoop.builder().onUnhandled(unhandled::add);
    }

    @Override
    public void beforeEach(ExtensionContext test) {
        Hooks.onErrorDropped(dropped::add);
    }

    @Override
    public void afterEach(ExtensionContext test) {
        Hooks.resetOnErrorDropped();
        assertThat(dropped).as("errors that Reactor dropped").isEmpty();
        assertThat(unhandled).as("failures that a loop reported").isEmpty();
    }
}
