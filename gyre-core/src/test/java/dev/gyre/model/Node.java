package dev.gyre.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;

/** A promise of the model: its rules written the plain way, with lists and recursion. */
class Node {
    /** A value, or a reason, which is either a failure or a cancellation. */
    record Result(Object value, Throwable reason, boolean isCancellation) {
        static final Result CANCELLED = new Result(null, new CancellationException(), true);

        static Result of(Object value) {
            return new Result(value, null, false);
        }

        static Result failure(Throwable reason) {
            return new Result(null, reason, false);
        }

        boolean isFailure() {
            return reason != null && !isCancellation;
        }

        Object valueOrReason() {
            return reason == null ? value : reason;
        }
    }

    /** One consumer's wait for one source. An adopter hears at once; any other consumer in a step of its own. */
    final class Wait {
        final Node source;
        final boolean adopts;
        final Consumer<Result> then;

        Wait(Node source, boolean adopts, Consumer<Result> then) {
            this.source = source;
            this.adopts = adopts;
            this.then = then;
        }

        void wake() {
            if (adopts) {
                deliver();
            } else {
                ready.add(this::deliver);
            }
        }

        private void deliver() {
            if (waits.remove(this)) {
                then.accept(takeFrom(source));
            }
        }
    }

    final Queue<Runnable> ready;
    final List<Wait> waits = new ArrayList<>();
    final List<Wait> consumers = new ArrayList<>();
    Result result;
    boolean shared;
    boolean seen;
    boolean adopting;
    /** Runs when this settles, before its consumers hear. */
    Runnable cleanUp = () -> {};

    Node(Queue<Runnable> ready) {
        this.ready = ready;
    }

    final boolean isPending() {
        return result == null;
    }

    final Result look() {
        seen = true;
        return result;
    }

    final void settle(Result outcome) {
        result = outcome;
        release();
    }

    final void waitFor(Node source, boolean adopts, Consumer<Result> then) {
        Wait wait = new Wait(source, adopts, then);
        waits.add(wait);
        if (source.isPending()) {
            source.consumers.add(wait);
        } else {
            wait.wake();
        }
    }

    final void adopt(Node other) {
        adopting = true;
        if (!isPending()) {
            other.cancelIfUnwanted();
        } else if (other.leadsTo(this)) {
            settle(Result.failure(new IllegalStateException()));
        } else {
            waitFor(other, true, this::settle);
        }
    }

    final void cancel() {
        cancelAll(List.of(this), false);
    }

    final void cancelIfUnwanted() {
        if (isUnwanted()) {
            cancel();
        }
    }

    /** Stops waiting, and cancels whatever that leaves without a consumer. Failures on their way here count as seen. */
    final void withdraw() {
        lookAtSettledSources();
        cancelAll(leave(), true);
    }

    Result takeFrom(Node source) {
        return source.look();
    }

    /** Says whether this, left alone, would look at what it waits for. */
    boolean wouldLook() {
        return true;
    }

    /** Takes a cancellation, and says whether there is anything to do about it. */
    boolean stop() {
        result = Result.CANCELLED;
        return true;
    }

    void release() {
        cleanUp.run();
        List<Wait> toWake = List.copyOf(consumers);
        consumers.clear();
        toWake.forEach(Wait::wake);
    }

    /** Everything is stopped first. Then each is released after what it waited for, and inputs in their order. */
    private static void cancelAll(List<Node> nodes, boolean looks) {
        Deque<Node> stopped = new ArrayDeque<>();
        stopAll(nodes, stopped, looks);
        stopped.forEach(Node::release);
    }

    private static void stopAll(List<Node> nodes, Deque<Node> stopped, boolean looks) {
        for (int i = nodes.size() - 1; i >= 0; i--) {
            Node node = nodes.get(i);
            if (looks && node.isPending() && node.wouldLook()) {
                node.lookAtSettledSources();
            }
            if (node.isPending() && node.stop()) {
                stopped.addFirst(node);
                stopAll(node.leave(), stopped, looks);
            }
        }
    }

    private void lookAtSettledSources() {
        waits.stream()
                .map(wait -> wait.source)
                .filter(source -> !source.isPending())
                .forEach(Node::look);
    }

    private List<Node> leave() {
        List<Node> unwanted = new ArrayList<>();
        for (Wait wait : waits) {
            if (wait.source.consumers.remove(wait) && wait.source.isUnwanted()) {
                unwanted.add(wait.source);
            }
        }
        waits.clear();
        return unwanted;
    }

    private boolean isUnwanted() {
        return isPending() && consumers.isEmpty() && !shared;
    }

    private boolean leadsTo(Node goal) {
        return this == goal || waits.stream().anyMatch(wait -> wait.adopts && wait.source.leadsTo(goal));
    }
}
