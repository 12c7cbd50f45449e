package dev.gyre.spring.internal.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.web.server.NotAcceptableStatusException;

/** How the items of a stream are written, and the content type that says so. */
record Format(Kind kind, MediaType contentType) {
    enum Kind {
        EVENTS,
        JSON_LINES,
        JSON_ARRAY,
        /** Text or bytes as they are, for any other type that the controller names. */
        VERBATIM
    }

    private static final MediaType JSONL = new MediaType("application", "jsonl");
    private static final List<MediaType> LINES_FIRST =
            List.of(MediaType.APPLICATION_NDJSON, JSONL, MediaType.TEXT_EVENT_STREAM, MediaType.APPLICATION_JSON);
    private static final List<MediaType> EVENTS_FIRST =
            List.of(MediaType.TEXT_EVENT_STREAM, MediaType.APPLICATION_NDJSON, JSONL, MediaType.APPLICATION_JSON);

    static Format of(MediaType type) {
        String subtype = type.getSubtype();
        if (type.equalsTypeAndSubtype(MediaType.TEXT_EVENT_STREAM)) {
            return inUtf8(Kind.EVENTS, type);
        }
        if (subtype.endsWith("ndjson")
                || subtype.endsWith("jsonl")
                || subtype.endsWith("jsonlines")
                || subtype.equals("stream+json")) {
            return inUtf8(Kind.JSON_LINES, type);
        }
        if (subtype.equals("json") || subtype.endsWith("+json")) {
            return inUtf8(Kind.JSON_ARRAY, type);
        }
        boolean needsCharset = type.getType().equals("text") && type.getCharset() == null;
        return new Format(Kind.VERBATIM, needsCharset ? new MediaType(type, UTF_8) : type);
    }

    /** Picks what the client likes best, of what the mapping {@code produces}, or else of what any stream can be. */
    static Format negotiate(@Nullable Collection<MediaType> produces, List<String> accept, boolean itemsAreEvents) {
        List<MediaType> usual = itemsAreEvents ? EVENTS_FIRST : LINES_FIRST;
        List<MediaType> offered = produces == null || produces.isEmpty()
                ? usual
                : produces.stream()
                        .flatMap(type -> (type.isConcrete() ? List.of(type) : usual)
                                .stream().filter(type::includes))
                        .toList();
        List<MediaType> ranges = parse(accept);
        MediaType best = null;
        MediaType bestRange = null;
        for (MediaType type : offered) {
            MediaType range = ranges.stream()
                    .filter(each -> each.includes(type))
                    .max(Comparator.comparingInt(Format::precision))
                    .orElse(null);
            if (range != null && range.getQualityValue() > 0 && (bestRange == null || outranks(range, bestRange))) {
                best = type;
                bestRange = range;
            }
        }
        if (best == null) {
            throw new NotAcceptableStatusException(offered);
        }
        return of(best);
    }

    private static Format inUtf8(Kind kind, MediaType type) {
        return new Format(kind, type.getCharset() == null ? type : new MediaType(type, UTF_8));
    }

    private static List<MediaType> parse(List<String> accept) {
        try {
            List<MediaType> ranges = MediaType.parseMediaTypes(accept);
            return ranges.isEmpty() ? List.of(MediaType.ALL) : ranges;
        } catch (InvalidMediaTypeException invalid) {
            throw new NotAcceptableStatusException("The Accept header is invalid: " + invalid.getMessage());
        }
    }

    private static boolean outranks(MediaType range, MediaType other) {
        int byQuality = Double.compare(range.getQualityValue(), other.getQualityValue());
        return byQuality == 0 ? precision(range) > precision(other) : byQuality > 0;
    }

    private static int precision(MediaType range) {
        return (range.isWildcardType() ? 0 : 1) + (range.isWildcardSubtype() ? 0 : 1);
    }
}
