package dev.gyre.bench.support;

import dev.gyre.internal.thread.CarriedThread;
import java.util.ArrayList;
import java.util.List;

/** Carried threads with no loop and no promise. What they cost is the JDK's, and so the floor under a task. */
public final class BareThreads {
    private BareThreads() {}

    /** Resumes {@code threads} in turn until they have suspended {@code switches} times, and sums as tasks do. */
    public static long switchBetween(int threads, int switches) {
        long[] sum = {0};
        int each = switches / threads;
        List<CarriedThread> all = new ArrayList<>(threads);
        for (int thread = 0; thread < threads; thread++) {
            CarriedThread carried = new CarriedThread();
            all.add(carried);
            carried.newThread(() -> {
                        for (int i = 0; i < each && carried.suspend(); i++) {
                            sum[0] += Work.value(i);
                        }
                        carried.finish();
                    })
                    .start();
        }
        for (int round = 0; round <= each; round++) {
            all.forEach(CarriedThread::resume);
        }
        return sum[0];
    }

    /** Makes that many threads, and then runs each to its end. */
    public static long runToTheEnd(int threads) {
        long[] sum = {0};
        List<CarriedThread> all = new ArrayList<>(threads);
        for (int thread = 0; thread < threads; thread++) {
            CarriedThread carried = new CarriedThread();
            all.add(carried);
            int index = thread;
            carried.newThread(() -> {
                        sum[0] += Work.value(index);
                        carried.finish();
                    })
                    .start();
        }
        all.forEach(CarriedThread::resume);
        return sum[0];
    }
}
