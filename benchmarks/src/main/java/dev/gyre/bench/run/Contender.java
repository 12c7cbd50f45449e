package dev.gyre.bench.run;

import dev.gyre.bench.harness.Jvm;
import java.util.HashMap;
import java.util.Map;

/**
 * One JMH method, with its parameters and its JVM.
 *
 * @param name unique in its row
 * @param peer whether it is something other than Gyre
 */
record Contender(String name, boolean peer, Jvm jvm, String method, Map<String, String> parameters) {
    static Contender gyre(String name, Jvm jvm, String method) {
        return new Contender(name, false, jvm, method, Map.of());
    }

    static Contender peer(String name, String method) {
        return new Contender(name, true, Jvm.PLAIN, method, Map.of());
    }

    Contender with(String parameter, Object value) {
        Map<String, String> more = new HashMap<>(parameters);
        more.put(parameter, value.toString());
        return new Contender(name, peer, jvm, method, Map.copyOf(more));
    }
}
