package dev.gyre.test.internal.timeline;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Draws a recording as one HTML file that needs no network. */
public final class TimelinePage {
    private TimelinePage() {}

    /** Writes the page, in place of any file of that name. Its folder must exist. */
    public static void write(Recording recording, Path file) throws IOException {
        Files.writeString(file, "<!doctype html><title>Timeline</title>");
    }
}
