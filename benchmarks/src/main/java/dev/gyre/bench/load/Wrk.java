package dev.gyre.bench.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gyre.bench.harness.Misuse;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The closed-loop load: wrk sends each connection's next request as soon as the last is answered. */
final class Wrk {
    private static final String SCRIPT = """
            local threads = {}
            function setup(thread) table.insert(threads, thread) end
            function init(arguments) expected, wrong, example = arguments[1], 0, "" end
            function response(status, headers, body)
              if status ~= 200 or body ~= expected then wrong, example = wrong + 1, status .. " " .. body end
            end
            function done(summary)
              local errors, thread = summary.errors, threads[1]
              local lost = errors.connect + errors.read + errors.write + errors.timeout
              io.write(string.format("replies %d micros %d lost %d wrong %d %s\\n", summary.requests, summary.duration,
                lost, thread:get("wrong"), thread:get("example")))
            end
            """;
    private static final Pattern FLAWLESS = Pattern.compile("(?m)^replies (\\d+) micros (\\d+) lost 0 wrong 0 ");

    private final Path script;

    record Count(long replies, double perSecond) {}

    Wrk(Path folder) throws IOException {
        script = Files.writeString(Files.createDirectories(folder).resolve("check-replies.lua"), SCRIPT);
    }

    /** Fails if a connection does, or if any reply is not {@code reply}. */
    Count run(URI url, String reply, int connections, int seconds) throws IOException, InterruptedException {
        Process process;
        try {
            process = new ProcessBuilder(
                            "wrk",
                            "--threads=1",
                            "--connections=" + connections,
                            "--duration=" + seconds,
                            "--timeout=30",
                            "--script=" + script,
                            url.toString(),
                            "--",
                            reply)
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException missing) {
            throw new Misuse("The service rows need wrk, which is not on the PATH. Install the wrk package.", missing);
        }
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        Matcher summary = FLAWLESS.matcher(output);
        if (process.waitFor() != 0 || !summary.find()) {
            throw new IOException("Not every request was answered with \"" + reply + "\". wrk says:\n" + output);
        }
        long replies = Long.parseLong(summary.group(1));
        return new Count(replies, replies * 1e6 / Long.parseLong(summary.group(2)));
    }
}
