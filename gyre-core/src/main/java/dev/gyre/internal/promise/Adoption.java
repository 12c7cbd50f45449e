package dev.gyre.internal.promise;

import dev.gyre.Thenable;
import dev.gyre.internal.failure.Rejection;

/** Makes one promise follow another, or any thenable. Only the thread that holds the loop may call it. */
final class Adoption {
    /** Thenables that adopt thenables are followed at once to this depth, and then from a fresh stack. */
    private static final int MAX_NESTING = 16;

    /** Other loops change their cells while we read them, so a walk through those needs an end. */
    private static final int MAX_FOREIGN_HOPS = 100_000;

    private Adoption() {}

    /** Has {@code adopter} follow {@code thenable}. One that has been cancelled meanwhile withdraws at once. */
    static void adopt(Cell adopter, Thenable<?> thenable) {
        PromiseLoop loop = adopter.loop;
        if (thenable instanceof Cell promise) {
            follow(adopter, RemotePromise.on(loop, promise));
            return;
        }
        DeferredPromise inner = new DeferredPromise(loop);
        follow(adopter, inner);

        if (loop.thenableNesting >= MAX_NESTING) {
            loop.soon(() -> inner.runExecutor(thenable));
            return;
        }
        loop.thenableNesting++;
        try {
            inner.runExecutor(thenable);
        } finally {
            loop.thenableNesting--;
        }
    }

    /** Says whether following adoptions from {@code start}, through any loops, leads to {@code goal}. */
    static boolean leadsAcrossLoops(Cell start, Cell goal) {
        Cell cell = start;
        for (int hops = 0; cell != null && cell != goal && hops < MAX_FOREIGN_HOPS; hops++) {
            cell = cell.adoptee();
        }
        return cell == goal;
    }

    static Rejection cycle() {
        return Rejection.failure(new IllegalStateException("A promise adopted itself, directly or through others, so"
                + " it could never settle. Return or adopt a promise that does not depend on this one."));
    }

    private static void follow(Cell adopter, Cell adoptee) {
        if (!adopter.isPending()) {
            new Cancellation(null).forgo(adoptee);
            return;
        }
        adoptee.undoBypass();
        Object outcome = adoptee.peek();
        if (outcome == null && closesCycle(adopter, adoptee)) {
            // A stand-in made for this adoption would otherwise be left with a failure that no one can look at.
            if (adoptee instanceof RemotePromise remote) {
                remote.complete(cycle());
            }
            outcome = adoptee instanceof RemotePromise ? adoptee.peek() : cycle();
        }
        if (outcome != null) {
            adopter.settleAndCleanUp(Cell.passOn(outcome));
            return;
        }
        adopter.flags |= Waiter.FORWARDS;
        adoptee.flags |= Cell.ADOPTED;
        adoptee.link(adopter);
        Progress.catchUp(adoptee, adopter);
        // A wrapper with no consumer yet may itself turn out to be a wire, and the start of a bypass cannot be
        // passed.
        if (adopter.waiters != null) {
            AdoptionBypass.tryToPass(adopter);
            for (Cell wire = adoptee; wire != null; ) {
                wire = AdoptionBypass.tryToPass(wire);
            }
        }
    }

    private static boolean closesCycle(Cell adopter, Cell adoptee) {
        if ((adopter.flags & Cell.ADOPTED) == 0) {
            return adopter == adoptee;
        }
        Cell cell = adoptee;
        while (cell != adopter && cell.forwards() && cell.source != null) {
            cell = cell.source;
        }
        return leadsAcrossLoops(cell, adopter);
    }
}
