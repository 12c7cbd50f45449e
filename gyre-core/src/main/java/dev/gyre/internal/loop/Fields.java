package dev.gyre.internal.loop;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Atomic access to a field, without an object to hold it. */
public final class Fields {
    private Fields() {}

    /** Finds a field of the class that made {@code lookup}. */
    public static VarHandle handle(MethodHandles.Lookup lookup, String name, Class<?> type) {
        try {
            return lookup.findVarHandle(lookup.lookupClass(), name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("No field " + name + " in " + lookup.lookupClass(), e);
        }
    }
}
