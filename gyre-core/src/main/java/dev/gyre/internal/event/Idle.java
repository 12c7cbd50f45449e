package dev.gyre.internal.event;

import dev.gyre.internal.promise.Cell;
import dev.gyre.internal.promise.PromiseLoop;

/** A promise that fulfils at the start of the next turn. */
public final class Idle extends Cell {
    /** Once a loop has been closing for this many turns, these are cancelled, which ends a chain that renews itself. */
    private static final int PATIENT_TURNS = 256;

    public Idle(PromiseLoop loop) {
        super(loop);
    }

    @Override
    protected boolean needsOnlyTurns() {
        return true;
    }

    @Override
    protected void begin() {
        loop.turn.atNextTurn(this);
    }

    @Override
    public void run() {
        if (loop.closingTurns > PATIENT_TURNS && !loop.takes(this)) {
            cancelForClose();
        } else {
            finish(fulfilment(null));
        }
    }

    @Override
    public String describe() {
        return "the next turn";
    }
}
