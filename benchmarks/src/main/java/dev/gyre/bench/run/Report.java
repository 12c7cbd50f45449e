package dev.gyre.bench.run;

import static java.util.stream.Collectors.joining;

import dev.gyre.bench.harness.Misuse;
import dev.gyre.bench.harness.Page;
import dev.gyre.bench.load.Services;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Writes saved runs into the docs: each row in full on the page of figures, and some in a line of the manual. */
final class Report {
    /** The rows that help a user to choose. */
    private static final List<String> IN_THE_MANUAL = List.of(
            "await-100",
            "tasks-same",
            "chain-3",
            "run-await",
            "stream-pipeline",
            "stream-waiting",
            "stream-sleeping",
            "heap-task");

    private static final Page OPERATIONS = new Page(
            Page.MANUAL, "operations", "| work | Gyre | peers | Gyre against a peer |\n| --- | --- | --- | --- |\n");

    private Report() {}

    /** Writes the rows named, or if none is, all that have a saved run. Other rows keep their figures. */
    static void write(Arguments arguments) throws IOException {
        List<String> services =
                arguments.serviceRows().stream().filter(Services::isSaved).toList();
        List<Result> results = new ArrayList<>();
        for (Row row : arguments.rows().stream().filter(Result::isSaved).toList()) {
            results.add(Result.load(row));
        }
        List<String> saved = Stream.concat(
                        services.stream(),
                        results.stream().map(result -> result.row().id()))
                .toList();
        List<String> missing = Stream.concat(
                        arguments.services().stream(),
                        arguments.named().stream().map(Row::id))
                .filter(id -> !saved.contains(id))
                .toList();
        if (saved.isEmpty() || !missing.isEmpty()) {
            throw new Misuse("There is no saved run to write. First run: ./bench "
                    + (missing.isEmpty() ? "ROW" : String.join("; ./bench ", missing)));
        }
        Services.report(services);
        Page.sections(Page.FIGURES, "operations")
                .write(
                        results.stream().map(Report::section).toList(),
                        Rows.all().stream().map(Row::id).toList());
        OPERATIONS.write(results.stream().map(Report::line).toList(), IN_THE_MANUAL);
        System.out.println("Wrote " + String.join(", ", saved) + " into " + Page.MANUAL + " and " + Page.FIGURES + ".");
    }

    static String section(Result result) {
        return "### " + result.row().title() + "\n\n"
                + Page.command(result.row().id()) + ": " + result.method() + ".\nOn " + result.setting() + ".\n\n"
                + Tables.scores(result) + "\n" + Tables.targets(List.of(result));
    }

    /** Gives the means, with no flag first, and the ratios that the row's targets are about. */
    static String line(Result result) {
        Row row = result.row();
        Comparator<Contender> noFlagFirst = Comparator.comparing(Contender::jvm);
        Stream<Contender> own = row.contenders().stream()
                .filter(contender -> !contender.peer() && !contender.name().startsWith("Gyre on "))
                .sorted(noFlagFirst);
        String ratios = row.targets().stream()
                .sorted(Comparator.comparing(Target::subject, noFlagFirst))
                .flatMap(target -> ratio(target, result))
                .collect(joining("; "));
        return "| " + row.title() + " (" + Page.command(row.id()) + ") | " + means(own, result) + " | "
                + means(row.peers().stream(), result) + " | " + ratios + " |";
    }

    private static String means(Stream<Contender> contenders, Result result) {
        return contenders
                .flatMap(contender -> result.score(contender).stream()
                        .map(score -> label(contender) + score.rounded() + " "
                                + result.row().unit().label + Tables.swing(contender, result)))
                .collect(joining("; "));
    }

    private static Stream<String> ratio(Target target, Result result) {
        Contender subject = target.subject();
        String measure = result.row().unit() == Unit.BYTES ? " the size of " : " the speed of ";
        Contender base = target.must().base();
        return base == null
                ? Stream.empty()
                : target.must().reached(subject, result).stream()
                        .map(ratio -> label(subject) + ratio.rounded() + "x" + Tables.swing(subject, base, result)
                                + measure + base.name());
    }

    private static String label(Contender contender) {
        String name = contender.name().replaceFirst("^Gyre,? ?", "");
        return name.isEmpty() ? "" : name + ": ";
    }
}
