package dev.gyre.bench.load;

import java.util.List;
import java.util.stream.Stream;

/** A kind of server, with the styles that it is written in and what Gyre must reach on it. */
enum Stack {
    VERTX("dev.gyre.bench.service.VertxServer", "java.class.path", 15, 1),
    /** The compiler shares two busy cores, and needs over a minute for Tomcat, Spring and the JDK's client. */
    SPRING("dev.gyre.bench.service.spring.SpringServer", "bench.spring.class.path", 80, 2);

    /** A share of {@code peer}'s throughput that {@code subject} must reach, or else only aims for. */
    record Goal(Style subject, boolean must, double share, Style peer) {}

    // By name, since Spring is not on this process's class path.
    final String main;
    final String classPathProperty;
    final int warmUpSeconds;
    /** How long one load lasts, of a round's two. */
    final int seconds;

    Stack(String main, String classPathProperty, int warmUpSeconds, int seconds) {
        this.main = main;
        this.classPathProperty = classPathProperty;
        this.warmUpSeconds = warmUpSeconds;
        this.seconds = seconds;
    }

    List<Style> styles() {
        return this == SPRING
                ? List.of(Style.SPRING_NO_FLAG, Style.SPRING_CARRIED, Style.FUTURES, Style.STRUCTURED)
                : List.of(
                        Style.NO_FLAG,
                        Style.CARRIED,
                        Style.CALLBACKS,
                        Style.VIRTUAL,
                        Style.KOTLIN,
                        Style.NO_FLAG.onJava21(),
                        Style.CALLBACKS.onJava21(),
                        Style.VIRTUAL.onJava21());
    }

    List<Goal> goals() {
        if (this == SPRING) {
            return Stream.of(Style.SPRING_NO_FLAG, Style.SPRING_CARRIED)
                    .flatMap(gyre -> Stream.of(Style.FUTURES, Style.STRUCTURED)
                            .flatMap(peer ->
                                    Stream.of(new Goal(gyre, true, 0.95, peer), new Goal(gyre, false, 1, peer))))
                    .toList();
        }
        Style java21 = Style.NO_FLAG.onJava21();
        return List.of(
                new Goal(Style.NO_FLAG, true, 0.7, Style.CALLBACKS),
                new Goal(Style.NO_FLAG, true, 1, Style.VIRTUAL),
                new Goal(Style.NO_FLAG, false, 0.9, Style.CALLBACKS),
                new Goal(Style.CARRIED, true, 0.9, Style.CALLBACKS),
                new Goal(Style.CARRIED, false, 0.97, Style.CALLBACKS),
                new Goal(Style.CARRIED, false, 1, Style.KOTLIN),
                new Goal(java21, true, 0.7, java21.base()),
                new Goal(java21, true, 1, Style.VIRTUAL.onJava21()),
                new Goal(java21, false, 0.9, java21.base()));
    }
}
