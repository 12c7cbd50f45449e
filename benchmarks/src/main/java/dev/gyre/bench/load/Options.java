package dev.gyre.bench.load;

import dev.gyre.bench.harness.Misuse;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What the command line says of a run of service rows. A number that it does not give is zero.
 *
 * @param styleIds the styles to run, or none for all
 * @param jvm more options for each server's JVM
 */
record Options(
        List<Service> rows,
        boolean longer,
        List<String> styleIds,
        int onlyLoops,
        int givenRounds,
        int givenSeconds,
        int givenWarmUp,
        List<String> jvm) {
    /** For a server that has one endpoint to compile, and one way to be loaded. */
    private static final int SHORTEST_WARM_UP = 8;

    static Options parse(List<String> words) {
        Set<Service> rows = new LinkedHashSet<>();
        boolean longer = false;
        List<String> styles = new ArrayList<>();
        int loops = 0;
        int rounds = 0;
        int seconds = 0;
        int warmUp = 0;
        List<String> jvm = new ArrayList<>();
        for (Iterator<String> rest = words.iterator(); rest.hasNext(); ) {
            String word = rest.next();
            switch (word) {
                case "--long" -> longer = true;
                case "--styles" ->
                    styles.addAll(List.of(value(word, rest, "[^-].*", "names, such as callbacks,carried")
                            .split(",", -1)));
                case "--loops" -> loops = Integer.parseInt(value(word, rest, "[12]", "1 or 2"));
                case "--rounds" -> rounds = count(word, rest);
                case "--seconds" -> seconds = count(word, rest);
                case "--warm-up" -> warmUp = count(word, rest);
                case "--jvm" -> jvm.add(value(word, rest, "-.+", "an option of java, such as -Xlog:gc"));
                default -> rows.addAll(rowsNamed(word));
            }
        }
        Options options = new Options(List.copyOf(rows), longer, styles, loops, rounds, seconds, warmUp, jvm);
        options.check();
        return options;
    }

    static List<Service> rowsNamed(String name) {
        List<Service> rows = Service.ALL.stream()
                .filter(row -> name.equals("service") || row.id().equals(name))
                .toList();
        if (rows.isEmpty()) {
            throw new Misuse(name + " is no service row, and no option for one. Service rows run apart from the"
                    + " others: see ./bench --help.");
        }
        return rows;
    }

    List<Style> styles(Stack stack) {
        return stack.styles().stream()
                .filter(style -> styleIds.isEmpty() || styleIds.contains(style.id()))
                .toList();
    }

    List<Integer> loops(Service row) {
        return row.loops().stream()
                .filter(loops -> onlyLoops == 0 || loops == 0 || loops == onlyLoops)
                .toList();
    }

    int rounds() {
        return givenRounds > 0 ? givenRounds : longer ? 6 : 3;
    }

    int seconds(Stack stack) {
        return givenSeconds > 0 ? givenSeconds : stack.seconds * (longer ? 2 : 1);
    }

    /** Gives the seconds for which each server is warmed up, if it is to be loaded in that many ways. */
    int warmUp(Stack stack, int loads) {
        int usual = stack == Stack.VERTX && loads == 1 ? SHORTEST_WARM_UP : stack.warmUpSeconds;
        return givenWarmUp > 0 ? givenWarmUp : usual * (longer ? 2 : 1);
    }

    /** Tells whether rows run whole, on the JVMs that the docs describe, so that their figures are fit for those. */
    boolean isStandard() {
        return styleIds.isEmpty() && onlyLoops == 0 && jvm.isEmpty();
    }

    private void check() {
        List<String> known = rows.stream()
                .flatMap(row -> row.stack().styles().stream())
                .map(Style::id)
                .distinct()
                .toList();
        for (String id : styleIds) {
            if (!known.contains(id)) {
                throw new Misuse(
                        "These rows have no style \"" + id + "\". Choose from " + String.join(",", known) + ".");
            }
        }
        if (rows.stream().allMatch(row -> loops(row).isEmpty())) {
            throw new Misuse("One connection is served by one loop. Leave out --loops.");
        }
    }

    private static int count(String option, Iterator<String> rest) {
        return Integer.parseInt(value(option, rest, "[1-9][0-9]{0,2}", "a number from 1 to 999"));
    }

    private static String value(String option, Iterator<String> rest, String pattern, String wanted) {
        String value = rest.hasNext() ? rest.next() : "";
        if (!value.matches(pattern)) {
            throw new Misuse(option + " needs " + wanted + ".");
        }
        return value;
    }
}
