package dev.gyre.http.internal.codec;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the charset that a document declares. The document is given with one byte in each character. */
final class Markup {
    private static final String SPACE = "\t\n\f\r ";

    /** White space before the declaration is an error in XML, but feeds often have it. */
    private static final Pattern XML_DECLARATION =
            Pattern.compile("\\s*+<\\?xml\\s[^>]*?encoding\\s*+=\\s*+(?:\"([^\">]*+)\"|'([^'>]*+)')");

    private static final Pattern CHARSET_IN_CONTENT =
            Pattern.compile("charset\\s*+=\\s*+(?:\"([^\"]*+)\"|'([^']*+)'|([^\\s;\"'][^\\s;]*+))?");

    private final String html;
    private int at;

    private Markup(String html) {
        this.html = html;
    }

    /** Returns the label in an XML declaration. */
    static @Nullable String xmlEncoding(String start) {
        Matcher declaration = XML_DECLARATION.matcher(start);
        return declaration.lookingAt() ? matchedGroup(declaration) : null;
    }

    /** Returns the first known label in a {@code meta} tag that starts before {@code end}, as HTML's prescan does. */
    static @Nullable String metaCharset(String html, int end, Predicate<String> isKnown) {
        Markup scan = new Markup(html);
        for (scan.skipTo("<"); scan.at < Math.min(end, html.length()); scan.skipTo("<")) {
            String label = scan.readTag();
            if (label != null && isKnown.test(label)) {
                return label;
            }
        }
        return null;
    }

    /** Moves past what starts at a {@code <}, and returns the label that it declares. */
    private @Nullable String readTag() {
        if (html.startsWith("<!--", at)) {
            int close = html.indexOf("-->", at + 2);
            at = close < 0 ? html.length() : close;
        } else if (html.regionMatches(/* ignoreCase= */ true, at, "<meta", 0, 5) && isAt(at + 5, SPACE + "/")) {
            at += 5;
            Map<String, String> attributes = readAttributes();
            return at < html.length() ? labelOf(attributes) : null;
        } else if (isLetter(at + 1) || (isAt(at + 1, "/") && isLetter(at + 2))) {
            skipTo(SPACE + ">");
            readAttributes();
        } else if (isAt(++at, "!/?")) {
            skipTo(">");
        }
        return null;
    }

    private static @Nullable String labelOf(Map<String, String> meta) {
        String content = meta.get("content");
        if (meta.containsKey("charset") || content == null || !"content-type".equals(meta.get("http-equiv"))) {
            return meta.get("charset");
        }
        Matcher charset = CHARSET_IN_CONTENT.matcher(content);
        return charset.find() ? matchedGroup(charset) : null;
    }

    /** Reads to the end of the tag, and returns the attributes that bear on a charset. Of two alike, the first counts. */
    private Map<String, String> readAttributes() {
        Map<String, String> attributes = new HashMap<>();
        for (skip(SPACE + "/"); at < html.length() && !isAt(at, ">"); skip(SPACE + "/")) {
            int start = at++;
            skipTo(SPACE + "/>=");
            String name = lowerCaseFrom(start);
            skip(SPACE);
            String value = isAt(at, "=") ? readValue() : "";
            if (name.equals("charset") || name.equals("content") || name.equals("http-equiv")) {
                attributes.putIfAbsent(name, value);
            }
        }
        return attributes;
    }

    private String readValue() {
        at++;
        skip(SPACE);
        boolean quoted = isAt(at, "\"'");
        String ends = quoted ? String.valueOf(html.charAt(at++)) : SPACE + ">";
        int start = at;
        skipTo(ends);
        String value = lowerCaseFrom(start);
        if (quoted && at < html.length()) {
            at++;
        }
        return value;
    }

    private String lowerCaseFrom(int start) {
        return html.substring(start, at).toLowerCase(Locale.ROOT);
    }

    private void skip(String characters) {
        while (isAt(at, characters)) {
            at++;
        }
    }

    private void skipTo(String characters) {
        while (at < html.length() && !isAt(at, characters)) {
            at++;
        }
    }

    private boolean isAt(int index, String characters) {
        return index < html.length() && characters.indexOf(html.charAt(index)) >= 0;
    }

    private boolean isLetter(int index) {
        return index < html.length() && html.charAt(index) < 0x80 && Character.isLetter(html.charAt(index));
    }

    private static @Nullable String matchedGroup(Matcher alternatives) {
        for (int group = 1; group <= alternatives.groupCount(); group++) {
            if (alternatives.group(group) != null) {
                return alternatives.group(group);
            }
        }
        return null;
    }
}
