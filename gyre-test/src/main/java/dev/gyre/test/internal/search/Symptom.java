package dev.gyre.test.internal.search;

import dev.gyre.test.internal.run.Rules;
import dev.gyre.test.internal.run.UserCode;
import dev.gyre.test.internal.timeline.SourceLine;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * What makes two failures the same: they and their causes have the same types, and were made by the same lines. Their
 * messages may differ, since those often hold the very times and counts that shrinking changes.
 */
record Symptom(List<Object> marks) {
    private static final int MOST_CAUSES = 4;

    static Symptom of(Throwable failure) {
        List<Object> marks = new ArrayList<>();
        Throwable each = failure;
        for (int depth = 0; each != null && depth <= MOST_CAUSES; depth++, each = each.getCause()) {
            if (depth > 0 && each instanceof CancellationException) {
                break; // It only says where a timeout found the task.
            }
            List<SourceLine> lines = UserCode.linesOf(each);
            marks.add(each.getClass());
            marks.add(lines);
            if (Rules.isBreach(each)) {
                marks.add(String.valueOf(each.getMessage()));
            } else if (lines.isEmpty() && each.getCause() == null) {
                marks.add(firstLineWithoutNumbers(each));
            }
        }
        return new Symptom(marks);
    }

    boolean matches(@Nullable Throwable failure) {
        return failure != null && equals(of(failure));
    }

    private static String firstLineWithoutNumbers(Throwable failure) {
        return String.valueOf(failure.getMessage())
                .lines()
                .findFirst()
                .orElse("")
                .replaceAll("[0-9]+", "");
    }
}
