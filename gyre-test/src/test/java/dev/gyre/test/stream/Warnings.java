package dev.gyre.test.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;

/** Takes the exceptions that Gyre logs, and keeps them off the console. */
final class Warnings implements AutoCloseable {
    final List<Throwable> thrown = new ArrayList<>();
    private final Logger logger = Logger.getLogger("dev.gyre");

    Warnings() {
        logger.setFilter(record -> !thrown.add(record.getThrown()));
    }

    @Override
    public void close() {
        logger.setFilter(null);
    }
}
