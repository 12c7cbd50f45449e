package dev.gyre;

import org.jspecify.annotations.Nullable;

/** Stands on one loop for a promise of another, as one of that promise's consumers. */
final class Mirror extends ForeignPromise<@Nullable Object> {
    // Written by this loop's holder; other loops read it to find cycles, and the dump to name it.
    private volatile @Nullable Cell original;

    // The holder.
    private @Nullable Export feed;

    private Mirror(Loop loop, Cell original) {
        super(loop);
        this.original = original;
    }

    /** Gives {@code cell} itself if it belongs to {@code loop}, and else a mirror of it there. Any thread. */
    static Cell on(Loop loop, Cell cell) {
        return cell.loop == loop ? cell : reflect(loop, cell);
    }

    private static Cell reflect(Loop loop, Cell cell) {
        Mirror mirror = new Mirror(loop, cell);
        Export export = mirror.new Feed(cell);
        mirror.feed = export;
        export.open();
        mirror.enrol(export::withdraw);
        return mirror;
    }

    @Override
    @Nullable
    Cell adoptee() {
        return original;
    }

    @Override
    boolean stop(Cancellation walk, Rejection why) {
        Cell remote = original;
        if (walk.heir != null && feed != null && remote != null && isOpen()) {
            walk.overtake(remote);
            feed.excusesFailures = !remote.shared;
        }
        return super.stop(walk, why);
    }

    @Override
    void cleanUp() {
        super.cleanUp();
        feed = null;
        original = null;
    }

    @Override
    String describe() {
        Cell remote = original;
        return remote == null ? "a promise of another loop" : "a promise of " + remote.loop;
    }

    private final class Feed extends Export {
        Feed(Cell cell) {
            super(cell);
        }

        @Override
        void deliver(Object outcome) {
            if (!(outcome instanceof Rejection rejection)) {
                complete(outcome);
            } else if (complete(rejection.copy())) {
                rejection.dismiss();
            }
        }

        @Override
        void attached() {
            target.flags |= ADOPTED;
            // The adoption that needs this mirror is made on the mirror's loop, and may not be complete yet.
            if (target.forwards()) {
                loop.post(() -> {
                    if (Adoption.leadsAcrossLoops(target, Mirror.this)) {
                        complete(Adoption.cycle());
                    }
                });
            }
        }

        @Override
        @Nullable
        Cell relay(Object update) {
            loop.post(() -> Progress.publish(Mirror.this, update));
            return null;
        }
    }
}
