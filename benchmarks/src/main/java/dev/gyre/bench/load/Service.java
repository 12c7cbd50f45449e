package dev.gyre.bench.load;

import java.util.List;

/**
 * A row: one endpoint under one load. Its figures are compared only within one run.
 *
 * @param id its name on the command line
 * @param reply what every request must be answered with
 * @param rate the requests a second at which latency is measured, which the slowest style must be able to serve
 * @param loops the numbers of event loops that it is served from, or zero if the server has none
 */
record Service(
        String id,
        String title,
        Stack stack,
        String path,
        String reply,
        int connections,
        int rate,
        List<Integer> loops) {
    private static final String PAGE = "page: price-stock";

    static final List<Service> ALL = List.of(
            new Service(
                    "service-hops",
                    "Vert.x: three waits for its own event loop",
                    Stack.VERTX,
                    "hops",
                    "hops: 3",
                    64,
                    10_000,
                    List.of(1, 2)),
            new Service(
                    "service-fan-out",
                    "Vert.x: two calls at once, then one more",
                    Stack.VERTX,
                    "fan-out",
                    PAGE,
                    64,
                    3_000,
                    List.of(1, 2)),
            // One connection is served by one loop, however many there are.
            new Service(
                    "service-single",
                    "Vert.x: the three calls, one request at a time",
                    Stack.VERTX,
                    "fan-out",
                    PAGE,
                    1,
                    1_000,
                    List.of(1)),
            new Service(
                    "service-spring",
                    "Spring MVC: two calls at once, then one more",
                    Stack.SPRING,
                    "fan-out",
                    PAGE,
                    64,
                    400,
                    List.of(0)));
}
