package dev.gyre.bench.harness;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;

/** Names the hardware, which every figure is given with. */
public final class Machine {
    private Machine() {}

    public static String describe() throws IOException {
        String processor = System.getProperty("os.arch");
        Path cpuInfo = Path.of("/proc/cpuinfo");
        if (Files.exists(cpuInfo)) {
            processor = Files.readAllLines(cpuInfo).stream()
                    .filter(line -> line.startsWith("model name"))
                    .map(line -> line.substring(line.indexOf(':') + 1).strip())
                    .findFirst()
                    .orElse(processor);
        }
        long memory =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
        return processor + ", " + Runtime.getRuntime().availableProcessors() + " cores, "
                + Math.round(memory / (double) (1 << 30)) + " GiB, " + System.getProperty("os.name");
    }
}
