package dev.gyre.bench.run;

import dev.gyre.bench.harness.Misuse;
import dev.gyre.bench.load.Services;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * The command line of ./bench.
 *
 * @param named the JMH rows that it names, which may be none
 * @param services the ids of the service rows that it names
 * @param only what the name of a contender must contain, if not all are to run
 * @param forks how many forks each side of a comparison gets, if not the usual number
 * @param jmh options for JMH
 */
record Arguments(
        Action action,
        boolean longer,
        List<Row> named,
        List<String> services,
        @Nullable Pattern only,
        @Nullable Integer forks,
        List<String> jmh) {
    // What --against measures if no row is named: the paths that any change to the core may slow down.
    private static final List<String> CORE_ROWS = List.of("await", "tasks", "chain", "all", "heap-task");
    private static final Pattern CORE_CONTENDERS = Pattern.compile("^Gyre(, carried|, no flag)?$");

    enum Action {
        MEASURE,
        COMPARE,
        SMOKE,
        REPORT,
        HELP
    }

    static Arguments parse(List<String> words) {
        Action action = Action.MEASURE;
        boolean longer = false;
        Set<Row> named = new LinkedHashSet<>();
        List<String> services = new ArrayList<>();
        Pattern only = null;
        Integer forks = null;
        int dashes = words.contains("--") ? words.indexOf("--") : words.size();
        for (var rest = words.subList(0, dashes).iterator(); rest.hasNext(); ) {
            String word = rest.next();
            switch (word) {
                case "--smoke" -> action = Action.SMOKE;
                case "--report" -> action = Action.REPORT;
                case "--help", "-h" -> action = Action.HELP;
                case "--against" -> {
                    if (!rest.hasNext() || rest.next().startsWith("-")) {
                        throw new Misuse("--against needs a commit, such as HEAD or main~3.");
                    }
                    action = Action.COMPARE;
                }
                case "--forks" -> forks = count(rest.hasNext() ? rest.next() : "");
                case "--long" -> longer = true;
                case "--only" -> only = pattern(rest.hasNext() ? rest.next() : "");
                default -> {
                    if (Services.isName(word)) {
                        services.add(word);
                    } else {
                        named.addAll(rowsNamed(word));
                    }
                }
            }
        }
        List<String> jmh = words.subList(Math.min(dashes + 1, words.size()), words.size());
        if (action == Action.COMPARE && !services.isEmpty()) {
            throw new Misuse("--against takes no service row. Run the row on each commit, and compare its shares.");
        }
        if (action == Action.COMPARE && named.isEmpty()) {
            CORE_ROWS.forEach(name -> named.addAll(rowsNamed(name)));
            only = only == null ? CORE_CONTENDERS : only;
        }
        Arguments arguments =
                new Arguments(action, longer, List.copyOf(named), Services.ids(services), only, forks, jmh);
        if (action != Action.COMPARE && forks != null) {
            throw new Misuse("--forks goes with --against. Elsewhere, use --long or JMH's -f.");
        }
        if (action != Action.MEASURE && action != Action.COMPARE && (longer || !arguments.isStandard())) {
            throw new Misuse("--long, --only and JMH's options are for measuring. Leave them out here.");
        }
        if (arguments.rows().isEmpty() && services.isEmpty()) {
            throw new Misuse("No contender's name matches " + only + ". The names are those that a run prints.");
        }
        return arguments;
    }

    boolean namesNoRow() {
        return named.isEmpty() && services.isEmpty();
    }

    List<String> serviceRows() {
        return namesNoRow() ? List.copyOf(Services.titles().keySet()) : services;
    }

    List<Row> rows() {
        return (namesNoRow() ? Rows.all() : named)
                .stream().filter(row -> !contendersOf(row).isEmpty()).toList();
    }

    List<Contender> contendersOf(Row row) {
        return row.contenders().stream()
                .filter(contender -> action != Action.COMPARE || !contender.peer())
                .filter(contender ->
                        only == null || only.matcher(contender.name()).find())
                .toList();
    }

    Plan planOf(Row row) {
        return longer ? row.plan().longer() : row.plan();
    }

    /** Tells whether rows run whole and undisturbed, so that their results are fit for the docs. */
    boolean isStandard() {
        return only == null && jmh.isEmpty();
    }

    private static List<Row> rowsNamed(String name) {
        List<Row> rows = Rows.all().stream().filter(row -> row.answersTo(name)).toList();
        if (rows.isEmpty()) {
            throw new Misuse(
                    name.startsWith("-")
                            ? "There is no option " + name + ". Put JMH's options after --, or see ./bench --help."
                            : "There is no row " + name + ". ./bench --help lists them.");
        }
        return rows;
    }

    private static int count(String word) {
        if (!word.matches("[1-9][0-9]{0,3}")) {
            throw new Misuse("--forks needs a number from 1 to 9999, such as 20.");
        }
        return Integer.parseInt(word);
    }

    private static Pattern pattern(String regex) {
        if (regex.isEmpty()) {
            throw new Misuse("--only needs a regular expression, such as 'carried|Kotlin'.");
        }
        try {
            return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
        } catch (PatternSyntaxException malformed) {
            throw new Misuse("--only needs a regular expression: " + malformed.getMessage(), malformed);
        }
    }
}
