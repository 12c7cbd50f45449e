package dev.gyre.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.gyre.Async;
import dev.gyre.stream.AsyncStream;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.reactivestreams.tck.SubscriberWhiteboxVerification.SubscriberPuppet;
import org.reactivestreams.tck.SubscriberWhiteboxVerification.WhiteboxSubscriberProbe;
import org.reactivestreams.tck.TestEnvironment;
import org.reactivestreams.tck.flow.FlowPublisherVerification;
import org.reactivestreams.tck.flow.FlowSubscriberBlackboxVerification;
import org.reactivestreams.tck.flow.FlowSubscriberWhiteboxVerification;
import org.testng.annotations.AfterClass;
import org.testng.annotations.BeforeClass;
import org.testng.annotations.BeforeMethod;

/**
 * Runs the Reactive Streams TCK, which is written for TestNG, as JUnit tests: one for each rule. A rule that the TCK
 * would skip throws, and so fails here.
 */
class ReactiveStreamsTckTest {
    // Only a signal that is missing waits for the long timeout, and a busy machine cannot fail the short one.
    private static final long SIGNAL_MILLIS = 20_000;
    private static final long SILENCE_MILLIS = 30;
    private static final long POLL_MILLIS = 200;
    private static final long COLLECTION_MILLIS = 300;

    @TestFactory
    Stream<DynamicTest> thePublisherOfAQueue() {
        return rules(PublisherRules::new, 22);
    }

    @TestFactory
    Stream<DynamicTest> thePublisherOfAStream() {
        return rules(StreamRules::new, 22);
    }

    @TestFactory
    Stream<DynamicTest> theSubscriberFromOutside() {
        return rules(BlackboxRules::new, 11);
    }

    @TestFactory
    Stream<DynamicTest> theSubscriberFromInside() {
        return rules(WhiteboxRules::new, 14);
    }

    private static Stream<DynamicTest> rules(Supplier<Object> suite, int required) {
        // The "untested" rules have no check, and the multicast ones are for publishers that copy each item to all.
        List<Method> rules = Arrays.stream(suite.get().getClass().getMethods())
                .filter(method -> method.isAnnotationPresent(org.testng.annotations.Test.class))
                .filter(method -> !method.getName().matches("untested_.*|optional_spec111_(multicast|registered).*"))
                .sorted(Comparator.comparing(Method::getName))
                .toList();
        assertThat(rules)
                .filteredOn(rule -> rule.getName().startsWith("required_"))
                .hasSize(required);
        return rules.stream().map(rule -> dynamicTest(rule.getName(), () -> checkPatiently(suite, rule)));
    }

    // The TCK gives the collector a fixed 100 ms, which a busy machine can miss. A real leak fails every attempt.
    private static void checkPatiently(Supplier<Object> suite, Method rule) throws Throwable {
        for (int attempts = rule.getName().startsWith("required_spec313_") ? 5 : 1; ; attempts--) {
            try {
                check(suite.get(), rule);
                return;
            } catch (AssertionError failed) {
                if (attempts == 1) {
                    throw failed;
                }
            }
        }
    }

    private static void check(Object suite, Method rule) throws Throwable {
        try {
            invokeAll(suite, BeforeClass.class);
            invokeAll(suite, BeforeMethod.class);
            rule.invoke(suite);
        } catch (InvocationTargetException failed) {
            throw new AssertionError(rule.getName() + " failed or was skipped", failed.getCause());
        } finally {
            invokeAll(suite, AfterClass.class);
        }
    }

    private static void invokeAll(Object suite, Class<? extends Annotation> phase) throws ReflectiveOperationException {
        for (Method method : suite.getClass().getMethods()) {
            if (method.isAnnotationPresent(phase)) {
                method.invoke(suite);
            }
        }
    }

    private static TestEnvironment environment() {
        return new TestEnvironment(SIGNAL_MILLIS, SILENCE_MILLIS, POLL_MILLIS);
    }

    private static Flow.Subscriber<? super Integer> subscriberBehindFrom() {
        List<Flow.Subscriber<? super Integer>> captured = new ArrayList<>();
        AsyncQueue.<Integer>from(captured::add, 16);
        return captured.get(0);
    }

    static final class PublisherRules extends FlowPublisherVerification<Long> {
        private final List<AsyncQueue<Long>> queues = new ArrayList<>();

        PublisherRules() {
            super(environment(), COLLECTION_MILLIS);
        }

        @Override
        public Flow.Publisher<Long> createFlowPublisher(long elements) {
            AsyncQueue<Long> queue = AsyncQueue.bounded(4);
            queues.add(queue);
            Async.async(() -> {
                        try (queue) {
                            for (long item = 0; item < elements; item++) {
                                queue.put(item);
                            }
                        }
                    })
                    .otherwise(CancellationException.class, subscriberLeft -> null)
                    .done();
            return queue.publisher();
        }

        @Override
        public Flow.Publisher<Long> createFailedFlowPublisher() {
            AsyncQueue<Long> queue = AsyncQueue.bounded(1);
            queue.fail(new IOException("no source"));
            return queue.publisher();
        }

        @AfterClass
        public void stopWriters() {
            queues.forEach(queue -> queue.fail(new CancellationException("The rule has been checked.")));
        }
    }

    static final class StreamRules extends FlowPublisherVerification<Long> {
        StreamRules() {
            super(environment(), COLLECTION_MILLIS);
        }

        @Override
        public Flow.Publisher<Long> createFlowPublisher(long elements) {
            return AsyncStream.<Long>generate(out -> {
                        for (long item = 0; item < elements; item++) {
                            out.emit(item);
                        }
                    })
                    .publisher();
        }

        @Override
        public Flow.Publisher<Long> createFailedFlowPublisher() {
            return AsyncStream.<Long>generate(out -> {
                        throw new IOException("no source");
                    })
                    .publisher();
        }
    }

    static final class BlackboxRules extends FlowSubscriberBlackboxVerification<Integer> {
        BlackboxRules() {
            super(environment());
        }

        @Override
        @SuppressWarnings("unchecked")
        public Flow.Subscriber<Integer> createFlowSubscriber() {
            return (Flow.Subscriber<Integer>) subscriberBehindFrom();
        }

        @Override
        public Integer createElement(int element) {
            return element;
        }
    }

    static final class WhiteboxRules extends FlowSubscriberWhiteboxVerification<Integer> {
        WhiteboxRules() {
            super(environment());
        }

        @Override
        protected Flow.Subscriber<Integer> createFlowSubscriber(WhiteboxSubscriberProbe<Integer> probe) {
            return new Probed(probe);
        }

        @Override
        public Integer createElement(int element) {
            return element;
        }
    }

    /** Tells the TCK what the real subscriber has accepted, and cancels as a user would: by closing the queue. */
    private static final class Probed implements Flow.Subscriber<Integer>, SubscriberPuppet {
        private final WhiteboxSubscriberProbe<Integer> probe;
        private final AsyncQueue<Integer> queue;
        private Flow.Subscriber<? super Integer> real;
        private boolean subscribed;

        Probed(WhiteboxSubscriberProbe<Integer> probe) {
            this.probe = probe;
            this.queue = AsyncQueue.<Integer>from(subscriber -> real = subscriber, 16);
        }

        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            real.onSubscribe(subscription);
            if (!subscribed) {
                subscribed = true;
                probe.registerOnSubscribe(this);
            }
        }

        @Override
        public void onNext(Integer item) {
            real.onNext(item);
            probe.registerOnNext(item);
        }

        @Override
        public void onError(Throwable failure) {
            real.onError(failure);
            probe.registerOnError(failure);
        }

        @Override
        public void onComplete() {
            real.onComplete();
            probe.registerOnComplete();
        }

        @Override
        public void triggerRequest(long elements) {
            // The queue asked for its whole capacity when it was subscribed.
        }

        @Override
        public void signalCancel() {
            queue.close();
        }
    }
}
