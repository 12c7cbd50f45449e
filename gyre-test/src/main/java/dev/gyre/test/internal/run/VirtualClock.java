package dev.gyre.test.internal.run;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Objects;

/** The date and time in a simulation. Any thread. */
final class VirtualClock extends Clock {
    /** Fixed, so that a run repeats; and not the epoch, which code often takes for "never". */
    private static final Instant START = Instant.parse("2000-01-01T00:00:00Z");

    private final VirtualTime time;
    private final ZoneId zone;

    VirtualClock(VirtualTime time, ZoneId zone) {
        this.time = time;
        this.zone = Objects.requireNonNull(zone, "zone");
    }

    @Override
    public ZoneId getZone() {
        return zone;
    }

    @Override
    public Clock withZone(ZoneId other) {
        return new VirtualClock(time, other);
    }

    @Override
    public Instant instant() {
        return START.plusNanos(time.now());
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof VirtualClock clock && clock.time == time && clock.zone.equals(zone);
    }

    @Override
    public int hashCode() {
        return zone.hashCode();
    }

    @Override
    public String toString() {
        return "VirtualClock[" + zone + "]";
    }
}
