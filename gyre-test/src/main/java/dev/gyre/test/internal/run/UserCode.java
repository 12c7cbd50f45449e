package dev.gyre.test.internal.run;

import dev.gyre.EventLoop;
import dev.gyre.http.Http;
import dev.gyre.test.internal.timeline.SourceLine;
import java.lang.StackWalker.StackFrame;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the user's lines in a stack. Any thread. */
public final class UserCode {
    private static final StackWalker WALKER = StackWalker.getInstance();
    private static final List<String> NOT_USERS =
            List.of("java.", "jdk.", "sun.", "org.junit.", "org.opentest4j.", "org.assertj.", "org.hamcrest.");

    // Any thread. Only names in Gyre's packages get here, so it stays small.
    private static final Map<String, Boolean> IS_GYRES = new ConcurrentHashMap<>();

    private UserCode() {}

    /** Gives the user's line that has called into Gyre in this step. */
    public static @Nullable SourceLine caller() {
        List<SourceLine> lines = callers(1);
        return lines.isEmpty() ? null : lines.get(0);
    }

    /** Gives that line, and then those that called it, up to {@code most} in all. */
    static List<SourceLine> callers(int most) {
        return WALKER.walk(frames -> frames.takeWhile(frame -> !runsSteps(frame.getClassName()))
                .filter(frame -> isUsers(frame.getClassName()))
                .limit(most)
                .map(StackFrame::toStackTraceElement)
                .map(UserCode::lineOf)
                .toList());
    }

    /** Gives the user's lines that led to {@code thrown}, innermost first, without those that started the run. */
    public static List<SourceLine> linesOf(Throwable thrown) {
        return Arrays.stream(thrown.getStackTrace())
                .takeWhile(frame -> !runsSteps(frame.getClassName()))
                .filter(frame -> isUsers(frame.getClassName()))
                .map(UserCode::lineOf)
                .toList();
    }

    private static SourceLine lineOf(StackTraceElement frame) {
        return new SourceLine(frame.getClassName(), frame.getMethodName(), frame.getFileName(), frame.getLineNumber());
    }

    // Below these lies whoever happens to be running the loop, or whatever has called the test.
    private static boolean runsSteps(String className) {
        return className.equals("dev.gyre.internal.loop.Turn")
                || className.equals("dev.gyre.internal.runtime.DrivenRunner")
                || className.equals("dev.gyre.internal.runtime.CallerRunner")
                || className.equals("dev.gyre.internal.task.Switcher")
                || className.equals("dev.gyre.internal.task.RootTask")
                || className.equals("org.junit.platform.commons.util.ReflectionUtils");
    }

    private static boolean isUsers(String className) {
        if (!className.startsWith("dev.gyre.")) {
            return NOT_USERS.stream().noneMatch(className::startsWith);
        }
        int nested = className.indexOf('$');
        return !IS_GYRES.computeIfAbsent(nested < 0 ? className : className.substring(0, nested), UserCode::isGyres);
    }

    // Gyre's own tests and examples share its package names.
    private static boolean isGyres(String className) {
        try {
            Class<?> type = Class.forName(className, false, UserCode.class.getClassLoader());
            return Stream.of(EventLoop.class, Http.class, UserCode.class)
                    .anyMatch(library -> Objects.equals(
                            library.getProtectionDomain().getCodeSource(),
                            type.getProtectionDomain().getCodeSource()));
        } catch (ClassNotFoundException | LinkageError notOurs) {
            return false;
        }
    }
}
