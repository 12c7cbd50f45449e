package dev.gyre.model;

import static dev.gyre.Promise.State.FULFILLED;
import static dev.gyre.Promise.State.PENDING;
import static dev.gyre.Promise.State.REJECTED;

import dev.gyre.CheckedFunction;
import dev.gyre.CheckedRunnable;
import dev.gyre.Promise;
import dev.gyre.model.Node.Result;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A loop and the promise operations as the manual describes them, with no threads and no care for cost. */
final class Model implements Machine<Node> {
    final Queue<Runnable> ready = new ArrayDeque<>();
    final List<Runnable> nextTurn = new ArrayList<>();

    private final TreeMap<Long, Runnable> timers = new TreeMap<>();
    private final List<Node> nodes = new ArrayList<>();
    private long now;

    /** Sets a timer, and gives the way to free it. */
    Runnable setTimer(Duration delay, Runnable action) {
        long due = now + delay.toNanos();
        timers.put(due, action);
        return () -> timers.remove(due);
    }

    private Node node() {
        Node node = new Node(ready);
        nodes.add(node);
        return node;
    }

    private Node settled(Result result) {
        Node node = node();
        node.settle(result);
        return node;
    }

    /** A stage may have been cancelled while its handler ran. What that threw must not be lost. */
    private void finish(Node stage, Result result) {
        (stage.isPending() ? stage : node()).settle(result);
    }

    private <R> Node stage(
            Node source,
            CheckedFunction<Object, R> onFulfilled,
            CheckedFunction<Throwable, R> onRejected,
            BiConsumer<Node, R> onReturn) {
        Node stage = node();
        stage.waitFor(source, false, input -> {
            if ((input.reason() == null ? onFulfilled : onRejected) == null) {
                stage.settle(input);
                return;
            }
            R returned;
            try {
                returned = input.reason() == null ? onFulfilled.apply(input.value()) : onRejected.apply(input.reason());
            } catch (Throwable thrown) {
                finish(stage, Result.failure(thrown));
                return;
            }
            onReturn.accept(stage, returned);
        });
        return stage;
    }

    @Override
    public Node deferred(Runnable onCancel) {
        Node deferred = node();
        deferred.cleanUp = () -> {
            if (onCancel != null && deferred.result.isCancellation()) {
                ready.add(onCancel);
            }
        };
        return deferred;
    }

    @Override
    public Node resolved(Object value) {
        return settled(Result.of(value));
    }

    @Override
    public Node rejected(Throwable reason) {
        return settled(Result.failure(reason));
    }

    @Override
    public Node delay(Duration time) {
        Node delay = node();
        delay.cleanUp = setTimer(time, () -> delay.settle(Result.of(null)));
        return delay;
    }

    @Override
    public Node then(
            Node source, CheckedFunction<Object, Object> onFulfilled, CheckedFunction<Throwable, Object> onRejected) {
        return stage(source, onFulfilled, onRejected, (stage, value) -> finish(stage, Result.of(value)));
    }

    @Override
    public Node thenCompose(
            Node source, CheckedFunction<Object, Node> onFulfilled, CheckedFunction<Throwable, Node> onRejected) {
        return stage(source, onFulfilled, onRejected, Node::adopt);
    }

    @Override
    public Node always(Node source, CheckedRunnable action) {
        Node stage = node();
        Consumer<Result> runAction = input -> {
            stage.cleanUp = () -> {};
            try {
                action.run();
                finish(stage, input);
            } catch (Exception thrown) {
                finish(stage, Result.failure(thrown));
            }
        };
        stage.cleanUp = () -> ready.add(() -> runAction.accept(Result.CANCELLED));
        stage.waitFor(source, false, runAction);
        return stage;
    }

    @Override
    public Node combine(Combinator combinator, List<Node> inputs) {
        boolean wantsOne = combinator == Combinator.RACE || combinator == Combinator.ANY;
        if (inputs.isEmpty()) {
            return wantsOne ? rejected(new NoSuchElementException()) : resolved(List.of());
        }
        Node whole = node();
        List<Result> arrived = new ArrayList<>();
        for (Node input : inputs) {
            whole.waitFor(input, false, result -> {
                arrived.add(result);
                boolean decides = switch (combinator) {
                    case ALL -> result.reason() != null;
                    case ALL_SETTLED -> false;
                    case RACE -> true;
                    case ANY -> result.reason() == null;
                };
                if (decides) {
                    whole.result = result;
                    whole.withdraw();
                    whole.release();
                } else if (arrived.size() == inputs.size() && wantsOne) {
                    whole.settle(arrived.stream()
                            .filter(Result::isFailure)
                            .findFirst()
                            .orElse(Result.CANCELLED));
                } else if (arrived.size() == inputs.size()) {
                    whole.settle(Result.of(inputs.stream().map(this::outcome).toList()));
                }
            });
        }
        return whole;
    }

    @Override
    public Node timeout(Node source, Duration limit) {
        Node stage = node();
        stage.waitFor(source, false, stage::settle);
        stage.cleanUp = setTimer(limit, () -> {
            stage.withdraw();
            finish(stage, Result.failure(new TimeoutException()));
        });
        return stage;
    }

    @Override
    public Node task(TaskPlan<Node> plan) {
        Node task = new TaskNode(this, plan);
        nodes.add(task);
        return task;
    }

    @Override
    public boolean resolve(Node deferred, Object value) {
        return ifOpen(deferred, () -> deferred.settle(Result.of(value)));
    }

    @Override
    public boolean reject(Node deferred, Throwable reason) {
        return ifOpen(deferred, () -> deferred.settle(Result.failure(reason)));
    }

    @Override
    public boolean adopt(Node deferred, Node other) {
        return ifOpen(deferred, () -> deferred.adopt(other));
    }

    private static boolean ifOpen(Node deferred, Runnable call) {
        boolean open = deferred.isPending() && !deferred.adopting;
        if (open) {
            call.run();
        }
        return open;
    }

    @Override
    public void cancel(Node promise) {
        promise.cancel();
    }

    @Override
    public void share(Node promise) {
        promise.shared = true;
    }

    @Override
    public void ignore(Node promise) {
        promise.seen = true;
    }

    @Override
    public void done(Node promise) {
        // A stage that no one can reach, so that a failure which gets there is reported.
        then(promise, null, null);
    }

    @Override
    public Promise.State state(Node promise) {
        if (promise.isPending()) {
            return PENDING;
        }
        return promise.result.reason() == null ? FULFILLED : REJECTED;
    }

    @Override
    public void run(Runnable handler, Duration thenWait) {
        long end = now + thenWait.toNanos();
        runDry(handler);
        while (!timers.isEmpty() && timers.firstKey() <= end) {
            now = timers.firstKey();
            runDry(timers.remove(now));
        }
        now = end;
    }

    private void runDry(Runnable first) {
        ready.add(first);
        while (!ready.isEmpty()) {
            ready.remove().run();
            if (ready.isEmpty()) {
                ready.addAll(nextTurn);
                nextTurn.clear();
            }
        }
    }

    @Override
    public List<Throwable> close() {
        return nodes.stream()
                .filter(node -> node.result.isFailure() && !node.seen)
                .map(node -> node.result.reason())
                .toList();
    }

    @Override
    public Object outcome(Node promise) {
        return promise.result.valueOrReason();
    }
}
