package dev.gyre.http.internal.url;

import java.text.Normalizer;
import java.text.Normalizer.Form;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/**
 * Turns an international host name into ASCII as browsers do, by UTS #46 without its transitional mappings.
 *
 * <p>{@link java.net.IDN} follows IDNA2003, which sends faß.de to fass.de, a host with another owner. The mapping here
 * is derived from the JDK's Unicode data, so a character that is newer than the JDK is refused.
 */
final class Idna {
    private static final int LONGEST_LABEL = 63;
    private static final int NON_JOINER = 0x200c;
    private static final int JOINER = 0x200d;

    /** Invisible characters that have always been dropped. */
    private static final Pattern IGNORED = Pattern.compile(
            "[\\xad\\x{34f}\\x{180b}-\\x{180d}\\x{180f}\\x{200b}\\x{2060}\\x{2064}\\x{fe00}-\\x{fe0f}\\x{feff}"
                    + "\\x{1bca0}-\\x{1bca3}\\x{e0100}-\\x{e01ef}]");

    /** Blank fillers, marks of broken text, and the capital sharp s, which browsers of different ages map apart. */
    private static final Pattern REFUSED = Pattern.compile("[\\p{C}\\p{Z}\\x{115f}\\x{1160}\\x{17b4}\\x{17b5}\\x{1e9e}"
            + "\\x{2ff0}-\\x{2fff}\\x{3164}\\x{31ef}\\x{ffa0}\\x{fffc}\\x{fffd}]");

    /** RFC 5893's rule for a label that reads from right to left, over the letters of {@link #directions}. */
    private static final Pattern RIGHT_TO_LEFT = Pattern.compile("R(?:(?:[Re.m]*[Re])?|[Ra.m]*[Ra])m*");

    private Idna() {}

    static boolean isAscii(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x80) {
                return false;
            }
        }
        return true;
    }

    static String toAscii(String name) throws UrlFault {
        StringBuilder mapped = new StringBuilder();
        for (int c : IGNORED.matcher(name).replaceAll("").codePoints().toArray()) {
            mapped.append(map(c));
        }
        StringJoiner labels = new StringJoiner(".");
        for (String label : Normalizer.normalize(mapped, Form.NFC).split("\\.", -1)) {
            labels.add(isAscii(label) ? label : encode(label));
        }
        return labels.toString();
    }

    private static String map(int c) throws UrlFault {
        String text = Character.toString(c);
        if (c == 'ß' || c == 'ς' || c == JOINER || c == NON_JOINER) {
            return text;
        }
        if (c == '.' || c == '。' || c == '．' || c == '｡') {
            return ".";
        }
        String mapped = Normalizer.normalize(foldCase(Normalizer.normalize(text, Form.NFKC)), Form.NFKC);
        if (REFUSED.matcher(text).matches() || mapped.contains(".") || mapped.contains("。")) {
            throw UrlFault.inHost(c);
        }
        return mapped;
    }

    /** Goes a character at a time, so that no sigma becomes a final one. */
    private static String foldCase(String text) {
        StringBuilder folded = new StringBuilder();
        text.codePoints().forEach(c -> {
            String upper = Character.toString(c).toUpperCase(Locale.ROOT);
            if (c == 'ı') {
                folded.append('ı');
            } else if (Character.UnicodeScript.of(c) == Character.UnicodeScript.CHEROKEE) {
                folded.append(upper); // its small letters came later
            } else {
                folded.append(upper.toLowerCase(Locale.ROOT));
            }
        });
        return folded.toString();
    }

    private static String encode(String label) throws UrlFault {
        int[] points = label.codePoints().toArray();
        String encoded = points.length > LONGEST_LABEL ? label : "xn--" + Punycode.encode(label);
        if (encoded.length() > LONGEST_LABEL) {
            throw new UrlFault("a part of its host is over " + LONGEST_LABEL + " characters long in ASCII");
        }
        if (label.startsWith("xn--") || isMark(points[0])) {
            throw new UrlFault("a part of its host starts with a combining mark, or with xn-- but is not ASCII");
        }
        for (int i = 0; i < points.length; i++) {
            if ((points[i] == JOINER || points[i] == NON_JOINER) && !hasWorkToDo(points, i)) {
                throw new UrlFault("its host has the invisible " + Urls.nameOf(points[i]) + " where it joins nothing");
            }
        }
        String directions = directions(points);
        if ((directions.contains("R") || directions.contains("a"))
                && !RIGHT_TO_LEFT.matcher(directions).matches()) {
            throw new UrlFault("a part of its host mixes right-to-left and left-to-right characters");
        }
        return encoded;
    }

    /** A joiner may follow a virama, and a non-joiner may also part two Arabic letters, as in Persian. */
    private static boolean hasWorkToDo(int[] points, int at) {
        if (at == 0) {
            return false;
        }
        return isVirama(points[at - 1])
                || (points[at] == NON_JOINER
                        && at + 1 < points.length
                        && isArabic(points[at - 1])
                        && isArabic(points[at + 1]));
    }

    /** The JDK tells a mark's combining class only by how it sorts marks. A virama's is 9; these have 8 and 10. */
    private static boolean isVirama(int c) {
        String mark = Character.toString(c);
        return Normalizer.isNormalized(mark, Form.NFD)
                && !Normalizer.isNormalized(mark + "\u3099", Form.NFD)
                && !Normalizer.isNormalized("\u05b0" + mark, Form.NFD);
    }

    private static boolean isArabic(int c) {
        return Character.getDirectionality(c) == Character.DIRECTIONALITY_RIGHT_TO_LEFT_ARABIC || isMark(c);
    }

    private static boolean isMark(int c) {
        int type = Character.getType(c);
        return type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK
                || type == Character.ENCLOSING_MARK;
    }

    /** Gives L or R for each letter, e or a for a European or Arabic digit, m for a mark, and a dot for the rest. */
    private static String directions(int[] points) {
        StringBuilder directions = new StringBuilder();
        for (int c : points) {
            directions.append(
                    switch (Character.getDirectionality(c)) {
                        case Character.DIRECTIONALITY_LEFT_TO_RIGHT -> 'L';
                        case Character.DIRECTIONALITY_RIGHT_TO_LEFT, Character.DIRECTIONALITY_RIGHT_TO_LEFT_ARABIC ->
                            'R';
                        case Character.DIRECTIONALITY_EUROPEAN_NUMBER -> 'e';
                        case Character.DIRECTIONALITY_ARABIC_NUMBER -> 'a';
                        case Character.DIRECTIONALITY_NONSPACING_MARK -> 'm';
                        default -> '.';
                    });
        }
        return directions.toString();
    }
}
