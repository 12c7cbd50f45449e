package dev.gyre.bench.load;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The servers of one run, which end together. */
final class Servers implements AutoCloseable {
    private final List<Server> started = new ArrayList<>();

    Server start(List<Style> styles, int backEnd, List<String> flags) throws IOException {
        Server server = new Server(styles, backEnd, flags);
        started.add(server);
        return server;
    }

    List<Server> all() {
        return List.copyOf(started);
    }

    @Override
    public void close() throws IOException {
        for (Server server : started) {
            server.close();
        }
    }
}
