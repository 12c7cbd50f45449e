package dev.gyre.bench.java25;

import dev.gyre.bench.WaitingMapBench;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/** Maps with a virtual thread for each item. */
public final class Gathering implements WaitingMapBench.MapConcurrent {
    @Override
    public Stream<Integer> map(List<Integer> items, int limit, Function<Integer, Integer> body) {
        return items.stream().gather(Gatherers.mapConcurrent(limit, body));
    }
}
