package dev.gyre.http.internal;

import java.net.http.HttpHeaders;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Gathers a response's header fields in the form that a transport reports. Not thread-safe. */
public final class HeaderFields {
    private final Map<String, List<String>> byName = new HashMap<>();

    /** Starts with none. */
    public HeaderFields() {}

    /** Adds a field, after any of the same name, unless it is a pseudo-header of HTTP/2. */
    public void add(String name, String value) {
        if (!name.startsWith(":")) {
            byName.computeIfAbsent(name.toLowerCase(Locale.ROOT), lowerCase -> new ArrayList<>(1))
                    .add(value);
        }
    }

    /** Returns the fields so far, with their names in lower case. */
    public HttpHeaders toHeaders() {
        return HttpHeaders.of(byName, (name, value) -> true);
    }
}
