package dev.gyre.internal.failure;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells the user's stack frames from those of Gyre and the JDK. Any thread. */
public final class UserFrames {
    private static final StackWalker WALKER = StackWalker.getInstance();

    // Any thread. Only names in Gyre's packages get here, so it stays small.
    private static final Map<String, Boolean> IS_CORE = new ConcurrentHashMap<>();

    private UserFrames() {}

    /** Gives the user's line that has called into Gyre. */
    public static @Nullable StackTraceElement caller() {
        return WALKER.walk(frames -> frames.filter(frame -> isUsers(frame.getClassName()))
                .findFirst()
                .map(StackWalker.StackFrame::toStackTraceElement)
                .orElse(null));
    }

    /** Gives the user's topmost frame. */
    public static @Nullable StackTraceElement first(Stream<StackTraceElement> stack) {
        return stack.filter(frame -> isUsers(frame.getClassName())).findFirst().orElse(null);
    }

    public static boolean isUsers(String className) {
        if (className.startsWith("java.") || className.startsWith("jdk.") || className.startsWith("sun.")) {
            return false;
        }
        return !isGyres(className);
    }

    public static boolean isGyres(String className) {
        if (!className.startsWith("dev.gyre.")) {
            return false;
        }
        int nested = className.indexOf('$');
        return IS_CORE.computeIfAbsent(nested < 0 ? className : className.substring(0, nested), UserFrames::isInCore);
    }

    // Examples and tests share Gyre's package names, so the name alone does not tell.
    private static boolean isInCore(String className) {
        try {
            Class<?> type = Class.forName(className, false, UserFrames.class.getClassLoader());
            return Objects.equals(
                    type.getProtectionDomain().getCodeSource(),
                    UserFrames.class.getProtectionDomain().getCodeSource());
        } catch (ClassNotFoundException | LinkageError e) {
            return false;
        }
    }
}
