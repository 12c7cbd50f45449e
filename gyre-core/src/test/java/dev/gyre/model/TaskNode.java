package dev.gyre.model;

import dev.gyre.model.Machine.TaskPlan;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** A task of the model, with each await written as a callback. */
final class TaskNode extends Node {
    private final Model model;
    private final TaskPlan<Node> plan;
    private boolean started;
    private boolean cancelled;
    private boolean expired;
    private Consumer<Result> resume;

    TaskNode(Model model, TaskPlan<Node> plan) {
        super(model.ready);
        this.model = model;
        this.plan = plan;
        ready.add(this::start);
    }

    private void start() {
        if (!isPending()) {
            return;
        }
        started = true;
        plan.log().accept("starts");
        Runnable freeTimer = plan.limit() == null ? () -> {} : model.setTimer(plan.limit(), this::expire);
        await(plan.first(), awaited -> {
            Result first = expired && !cancelled ? Result.failure(new TimeoutException()) : awaited;
            expired = false;
            freeTimer.run();
            if (first.reason() != null && !plan.persists()) {
                end(first);
            } else {
                plan.log().accept("gets " + Machine.show(first.valueOrReason()));
                await(plan.second(), this::end);
            }
        });
    }

    private void end(Result last) {
        plan.log().accept("runs its finally");
        // Only its own cancellation excuses a task.
        settle(last.isCancellation() && !cancelled ? Result.failure(last.reason()) : last);
    }

    private void await(Node promise, Consumer<Result> then) {
        if (cancelled) {
            promise.cancelIfUnwanted();
            model.nextTurn.add(() -> then.accept(Result.CANCELLED));
        } else if (!promise.isPending()) {
            then.accept(promise.look());
        } else {
            resume = then;
            waitFor(promise, false, then);
        }
    }

    private void expire() {
        expired = true;
        withdraw();
        release();
    }

    @Override
    boolean wouldLook() {
        return !cancelled;
    }

    @Override
    boolean stop() {
        if (!started) {
            return super.stop();
        }
        boolean isSuspended = waits.stream().anyMatch(wait -> wait.source.consumers.contains(wait));
        cancelled = true;
        return isSuspended;
    }

    @Override
    Result takeFrom(Node source) {
        return cancelled ? Result.CANCELLED : source.look();
    }

    @Override
    void release() {
        if (isPending()) {
            ready.add(() -> resume.accept(Result.CANCELLED));
        } else {
            super.release();
        }
    }
}
