package dev.gyre.reactor.internal;

/** Finds the libraries that an application may or may not have. */
final class Libraries {
    private Libraries() {}

    static boolean isPresent(String className) {
        try {
            Class<?> found = Class.forName(className, false, Libraries.class.getClassLoader());
            // It may be on the class path while this is on the module path.
            Libraries.class.getModule().addReads(found.getModule());
            return true;
        } catch (ClassNotFoundException | LinkageError absent) {
            return false;
        }
    }
}
