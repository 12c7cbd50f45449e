package dev.gyre.examples.cluster;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Reads from Linux which addresses a process's sockets have. */
final class Sockets {
    private Sockets() {}

    /** Gives the local address of each bound TCP or UDP socket, and the peer's of each connected one. */
    static List<InetAddress> addressesOf(long pid) throws IOException {
        Path process = Path.of("/proc", Long.toString(pid));
        Set<String> open = new HashSet<>();
        try (Stream<Path> descriptors = Files.list(process.resolve("fd"))) {
            for (Path descriptor : descriptors.toList()) {
                try {
                    open.add(Files.readSymbolicLink(descriptor).toString());
                } catch (NoSuchFileException justClosed) {
                    // It has no address any more.
                }
            }
        }
        List<InetAddress> addresses = new ArrayList<>();
        for (String protocol : List.of("tcp", "tcp6", "udp", "udp6")) {
            Path table = process.resolve("net").resolve(protocol);
            for (String row : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
                String[] fields = row.strip().split("\\s+", -1);
                if (open.contains("socket:[" + fields[9] + "]")) {
                    for (String end : List.of(fields[1], fields[2])) {
                        if (!end.endsWith(":0000")) {
                            addresses.add(parse(end.substring(0, end.indexOf(':'))));
                        }
                    }
                }
            }
        }
        return addresses;
    }

    private static InetAddress parse(String words) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(words.length() / 2).order(ByteOrder.nativeOrder());
        for (int i = 0; i < words.length(); i += 8) {
            bytes.putInt(Integer.parseUnsignedInt(words.substring(i, i + 8), 16));
        }
        return InetAddress.getByAddress(bytes.array());
    }
}
