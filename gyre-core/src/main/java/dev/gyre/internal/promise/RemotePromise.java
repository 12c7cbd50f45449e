package dev.gyre.internal.promise;

import dev.gyre.internal.failure.Rejection;
import org.jspecify.annotations.Nullable;

/** Stands on one loop for a promise of another, as one of that promise's consumers. */
public final class RemotePromise extends ForeignPromise {
    // Written by this loop's holder; other loops read it to find cycles, and the dump to name it.
    private volatile @Nullable Cell original;

    // The holder.
    private @Nullable OutsideConsumer feed;

    private RemotePromise(PromiseLoop loop, Cell original) {
        super(loop);
        this.original = original;
    }

    /** Gives {@code cell} itself if it belongs to {@code loop}, and else what stands for it there. Any thread. */
    public static Cell on(PromiseLoop loop, Cell cell) {
        return cell.loop == loop ? cell : standIn(loop, cell);
    }

    private static Cell standIn(PromiseLoop loop, Cell cell) {
        RemotePromise standIn = new RemotePromise(loop, cell);
        OutsideConsumer consumer = standIn.new Feed(cell);
        standIn.feed = consumer;
        consumer.open();
        standIn.enrol(consumer::withdraw);
        return standIn;
    }

    @Override
    @Nullable
    Cell adoptee() {
        return original;
    }

    @Override
    protected boolean stop(Cancellation walk, Rejection why) {
        Cell remote = original;
        if (walk.overtaken != null && feed != null && remote != null && isOpen()) {
            walk.overtake(remote);
            feed.excusesFailures = !remote.isShared;
        }
        return super.stop(walk, why);
    }

    @Override
    protected void cleanUp() {
        super.cleanUp();
        feed = null;
        original = null;
    }

    @Override
    public String describe() {
        Cell remote = original;
        return remote == null ? "a promise of another loop" : "a promise of " + remote.loop;
    }

    private final class Feed extends OutsideConsumer {
        Feed(Cell cell) {
            super(cell);
        }

        @Override
        protected void deliver(Object outcome) {
            if (!(outcome instanceof Rejection rejection)) {
                complete(outcome);
            } else if (complete(rejection.copy())) {
                rejection.dismiss();
            }
        }

        @Override
        void attached() {
            target.flags |= ADOPTED;
            // The adoption that needs this stand-in is made on its own loop, and may not be complete yet.
            if (target.forwards()) {
                loop.post(() -> {
                    if (Adoption.leadsAcrossLoops(target, RemotePromise.this)) {
                        complete(Adoption.cycle());
                    }
                });
            }
        }

        @Override
        @Nullable
        Cell relay(Object update) {
            loop.post(() -> Progress.publish(RemotePromise.this, update));
            return null;
        }
    }
}
