package dev.gyre.spring.internal.actuator;

import dev.gyre.EventLoop;
import dev.gyre.internal.registry.AllLoops;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Shows the tasks of every open loop, those of {@code Async.run} included. It works while a loop is blocked. */
@Endpoint(id = "gyre")
public final class GyreEndpoint {
    @ReadOperation
    public Report report() {
        List<LoopReport> loops = AllLoops.open().stream().map(LoopReport::of).toList();
        int liveTasks = loops.stream().mapToInt(LoopReport::liveTasks).sum();
        return new Report(AllLoops.bestMode(), liveTasks, AllLoops.unhandledFailures(), loops);
    }

    @ReadOperation(produces = "text/plain;charset=UTF-8")
    public String text() {
        return AllLoops.open().stream().map(loop -> loop.dump() + "\n").collect(Collectors.joining());
    }

    /** The whole JVM. */
    public record Report(String mode, int liveTasks, long unhandledFailures, List<LoopReport> loops)
            implements OperationResponseBody {}

    /** One loop, with the lines of its dump. */
    public record LoopReport(String name, int liveTasks, List<String> dump) {
        static LoopReport of(EventLoop loop) {
            return new LoopReport(
                    loop.toString(),
                    loop.stats().liveTasks(),
                    loop.dump().lines().map(String::strip).toList());
        }
    }
}
