package dev.gyre.stress.soak;

import dev.gyre.Promise;
import java.util.function.Function;

/** The kinds of operation, and how often each comes up. The rare ones cost a hundred times as much as the others. */
enum Kind {
    CHAIN(30_000, PromiseWork::chain),
    DEFERRED(24_000, PromiseWork::deferred),
    ADOPTION(16_000, PromiseWork::adoption),
    COMBINATOR(10_000, PromiseWork::combinator),
    THROWING_HANDLER(6_000, PromiseWork::throwingHandler),
    REPORTED_HANDLER(1_000, PromiseWork::reportedHandler),
    TIMER(2_000, PromiseWork::timer),
    TASK(5_000, TaskWork::task),
    FAILING_SCOPE(200, TaskWork::failingScope),
    MAP(400, TaskWork::map),
    TIMEOUT_BLOCK(200, TaskWork::timeoutBlock),
    RETRY(400, TaskWork::retry),
    GATE(800, TaskWork::gate),
    QUEUE(400, TaskWork::queue),
    CONTESTED_DEFERRED(2_000, ThreadWork::contestedDeferred),
    FUTURE(400, ThreadWork::future),
    OTHER_LOOP(500, ThreadWork::otherLoop),
    BLOCKING(100, ThreadWork::blocking),
    INTERRUPTED_CALL(50, ThreadWork::interruptedCall),
    OFF_LOOP(200, ThreadWork::offLoop),
    INTERRUPTED_OFF_LOOP(50, ThreadWork::interruptedOffLoop),
    INTERRUPTED_TASK(200, ThreadWork::interruptedTask),
    INTERRUPTED_AWAIT(50, ThreadWork::interruptedAwait),
    CHANNEL(50, IoWork::channel),
    HTTP(60, IoWork::http),
    OVERFLOW(10, OverflowWork::inUserCode),
    CALL_AT_STACK_END(3, OverflowWork::callAtStackEnd);

    final int weight;

    @SuppressWarnings("ImmutableEnumChecker") // references to static methods
    final Function<Operation, Promise<Integer>> work;

    Kind(int weight, Function<Operation, Promise<Integer>> work) {
        this.weight = weight;
        this.work = work;
    }
}
