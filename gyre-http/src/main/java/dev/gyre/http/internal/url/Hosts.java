package dev.gyre.http.internal.url;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Reads the host of a URL: a name, or an IP address in any of the forms that a browser takes. */
final class Hosts {
    /** The standard also allows quotation marks and braces, which neither DNS nor {@link java.net.URI} does. */
    private static final String PUNCTUATION = "-._~!$&'()*+,;=";

    private static final Pattern NUMBER = Pattern.compile("[0-9]+|0[xX][0-9a-fA-F]*");
    private static final Pattern DECIMAL_BYTE = Pattern.compile("0*+(?:1?[0-9]{0,2}|2[0-4][0-9]|25[0-5])");

    private Hosts() {}

    /** An IPv6 address is returned as it is, for {@code URI} to check. */
    static String toAscii(String host) throws UrlFault {
        if (host.startsWith("[")) {
            if (!host.endsWith("]") || host.indexOf(']') < host.length() - 1) {
                throw new UrlFault("its host is no valid IPv6 address");
            }
            return host;
        }
        String name = host.contains("%") ? new String(Percent.decode(host), UTF_8) : host;
        if (!Idna.isAscii(name)) {
            name = Idna.toAscii(name);
        }
        if (name.isEmpty()) {
            throw new UrlFault("it names no host");
        }
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (!Character.isLetterOrDigit(c) && PUNCTUATION.indexOf(c) < 0) {
                throw UrlFault.inHost(c);
            }
        }
        if (name.startsWith(".") || name.contains("..")) {
            throw new UrlFault("its host has a dot with no name before it");
        }
        List<String> labels = Arrays.asList(name.split("\\.", 0));
        return NUMBER.matcher(labels.get(labels.size() - 1)).matches() ? ipv4(labels) : name;
    }

    /** There may be fewer than four numbers. The last then fills the rest, so that 127.1 is 127.0.0.1. */
    private static String ipv4(List<String> parts) throws UrlFault {
        if (parts.size() > 4) {
            throw noAddress();
        }
        if (parts.size() == 4
                && parts.stream().anyMatch(Hosts::readsTwoWays)
                && parts.stream().allMatch(part -> DECIMAL_BYTE.matcher(part).matches())) {
            throw new UrlFault("its IPv4 address is ambiguous, since a leading zero means octal to a browser but not"
                    + " to Java. Write it in decimal, without leading zeros");
        }
        long address = 0;
        for (int i = 0; i < parts.size(); i++) {
            int bits = i < parts.size() - 1 ? 8 : 32 - 8 * i;
            long value = number(parts.get(i));
            if (value >>> bits != 0) {
                throw noAddress();
            }
            address = address << bits | value;
        }
        return (address >>> 24) + "." + (address >>> 16 & 0xff) + "." + (address >>> 8 & 0xff) + "." + (address & 0xff);
    }

    private static boolean readsTwoWays(String part) {
        return part.startsWith("0") && !part.matches("0*[0-7]");
    }

    private static long number(String part) throws UrlFault {
        if (!NUMBER.matcher(part).matches()) {
            throw noAddress();
        }
        boolean hex = part.regionMatches(/* ignoreCase= */ true, 0, "0x", 0, 2);
        try {
            return hex
                    ? Long.parseLong("0" + part.substring(2), 16)
                    : Long.parseLong(part, part.startsWith("0") ? 8 : 10);
        } catch (NumberFormatException notOctalOrTooLarge) {
            throw noAddress();
        }
    }

    private static UrlFault noAddress() {
        return new UrlFault("its host ends in a number, but is no valid IPv4 address");
    }
}
