package dev.gyre.http.internal.codec;

import java.net.http.HttpHeaders;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What {@code Content-Type} says of a body.
 *
 * @param essence the type and subtype in lower case, or empty if none is given
 * @param charset the label as it was sent, for {@link Charsets#forLabel}
 */
public record MediaType(String essence, @Nullable String charset) {
    /** Matching these against the pattern would cost more than decoding a small body. */
    private static final String USUAL_PARAMETERS = "; charset=utf-8";

    /** A parameter, or a further type. A quoted value is matched whole, so that nothing is found inside it. */
    private static final Pattern PART = Pattern.compile(
            ";\\s*+(?<name>[^\\s;,=]++)\\s*+=\\s*+(?:\"(?<quoted>(?:[^\"\\\\]++|\\\\.)*+)\"?|'?(?<bare>[^\\s;,']*+))"
                    + "|(?:^|,)\\s*+(?<type>[^\\s;,/]++/[^\\s;,]++)");

    private static final MediaType NONE = new MediaType("", null);

    /** Of several types the last counts, and one that is repeated keeps its charset, as the Fetch standard says. */
    public static MediaType of(HttpHeaders headers) {
        MediaType found = NONE;
        for (String value : headers.allValues("Content-Type")) {
            found = found.followedBy(value);
        }
        return found;
    }

    private MediaType followedBy(String value) {
        int parameters = value.indexOf(';');
        if (equals(NONE) && value.indexOf(',') < 0) {
            if (parameters < 0) {
                return withEssence(value);
            }
            if (value.substring(parameters).equalsIgnoreCase(USUAL_PARAMETERS)) {
                return new MediaType(withEssence(value.substring(0, parameters)).essence, "utf-8");
            }
        }
        MediaType found = this;
        boolean labelled = false;
        for (Matcher part = PART.matcher(value); part.find(); ) {
            if (part.group("type") != null) {
                found = found.withEssence(part.group("type"));
                labelled = false;
            } else if (!labelled && part.group("name").equalsIgnoreCase("charset")) {
                String quoted = part.group("quoted");
                String label = quoted != null ? quoted.replace("\\", "").strip() : part.group("bare");
                labelled = !label.isEmpty();
                found = labelled ? new MediaType(found.essence, label) : found;
            }
        }
        return found;
    }

    private MediaType withEssence(String type) {
        String next = type.strip().toLowerCase(Locale.ROOT);
        return next.equals(essence) || next.equals("*/*") ? this : new MediaType(next, null);
    }

    /** Whether it is JSON, or a sequence of JSON texts. */
    public boolean isJson() {
        return essence.endsWith("json") || essence.endsWith("/jsonl") || essence.endsWith("json-seq");
    }

    boolean isXml() {
        return essence.endsWith("/xml") || essence.endsWith("+xml");
    }

    boolean isHtml() {
        return essence.equals("text/html");
    }
}
