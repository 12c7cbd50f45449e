package dev.gyre.test.internal.timeline;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** Writes lengths of virtual time, the same in every locale. */
final class Times {
    private record Unit(String name, long nanos) {}

    private static final MathContext THREE_DIGITS = new MathContext(3);
    private static final long SECOND = 1_000_000_000L;
    private static final Unit MICROSECONDS = new Unit("µs", 1_000);
    private static final List<Unit> LARGEST_FIRST = List.of(
            new Unit("d", 86_400 * SECOND),
            new Unit("h", 3_600 * SECOND),
            new Unit("min", 60 * SECOND),
            new Unit("s", SECOND),
            new Unit("ms", 1_000_000),
            MICROSECONDS);

    private Times() {}

    /** Gives three digits, as in "1.5 h". */
    static String rough(long nanos) {
        Unit unit = unitOf(BigDecimal.valueOf(nanos).round(THREE_DIGITS).doubleValue());
        return inUnit(nanos - nanos % MICROSECONDS.nanos(), unit, THREE_DIGITS);
    }

    /** Gives the time to the microsecond, as in "1 h 30 min 0.000002 s". */
    static String exact(long nanos) {
        long rest = nanos - nanos % MICROSECONDS.nanos();
        if (rest < SECOND) {
            return inUnit(rest, unitOf((double) rest), MathContext.UNLIMITED);
        }
        StringBuilder text = new StringBuilder();
        for (Unit unit : LARGEST_FIRST) {
            long part = unit.nanos() > SECOND ? rest - rest % unit.nanos() : rest;
            if (part > 0) {
                text.append(' ').append(inUnit(part, unit, MathContext.UNLIMITED));
                rest -= part;
            }
        }
        return text.substring(1);
    }

    private static Unit unitOf(double nanos) {
        return LARGEST_FIRST.stream()
                .filter(unit -> nanos >= unit.nanos())
                .findFirst()
                .orElse(MICROSECONDS);
    }

    private static String inUnit(long nanos, Unit unit, MathContext precision) {
        BigDecimal number = BigDecimal.valueOf(nanos).divide(BigDecimal.valueOf(unit.nanos()), precision);
        return nanos == 0 ? "0" : number.stripTrailingZeros().toPlainString() + ' ' + unit.name();
    }
}
