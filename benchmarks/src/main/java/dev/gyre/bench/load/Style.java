package dev.gyre.bench.load;

import dev.gyre.bench.harness.Jvm;

/**
 * One way to write the endpoints, on one kind of JVM. A measured style has a server process to itself.
 *
 * @param id its name on the command line
 * @param code what the server calls it
 */
record Style(Stack stack, String id, String name, String code, Jvm jvm) {
    static final Style NO_FLAG = new Style(Stack.VERTX, "no-flag", "Gyre, no flag", "gyre", Jvm.PLAIN);
    static final Style CARRIED = new Style(Stack.VERTX, "carried", "Gyre, carried", "gyre", Jvm.CARRIED);
    static final Style CALLBACKS = new Style(Stack.VERTX, "callbacks", "callbacks", "callbacks", Jvm.PLAIN);
    static final Style VIRTUAL = new Style(Stack.VERTX, "virtual", "Vert.x virtual threads", "virtual", Jvm.PLAIN);
    static final Style KOTLIN = new Style(Stack.VERTX, "kotlin", "Kotlin", "kotlin", Jvm.PLAIN);

    static final Style SPRING_NO_FLAG = new Style(Stack.SPRING, "no-flag", "Gyre, no flag", "gyre", Jvm.PLAIN);
    static final Style SPRING_CARRIED = new Style(Stack.SPRING, "carried", "Gyre, carried", "gyre", Jvm.CARRIED);
    static final Style FUTURES = new Style(Stack.SPRING, "futures", "CompletableFuture", "futures", Jvm.PLAIN);
    static final Style STRUCTURED =
            new Style(Stack.SPRING, "structured", "StructuredTaskScope", "structured", Jvm.PREVIEW);

    Style on(Jvm other) {
        return new Style(stack, id, name, code, other);
    }

    Style onJava21() {
        return new Style(stack, id + "-21", name + ", Java 21", code, Jvm.JAVA_21);
    }

    /** Gives the style of which this one's throughput is given as a share. */
    Style base() {
        return stack == Stack.SPRING ? FUTURES : jvm == Jvm.JAVA_21 ? CALLBACKS.onJava21() : CALLBACKS;
    }

    boolean isGyre() {
        return code.equals("gyre");
    }
}
