package dev.gyre.examples;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the URLs in a file, as people save them: one to a line, in a bulleted list, or in a spreadsheet's column. */
final class UrlList {
    private static final String BLANK = "[\\s\\p{Z}\\x00\\x1a\\x{200b}\\x{feff}]";
    private static final Pattern PADDING = Pattern.compile("^" + BLANK + "+|" + BLANK + "+$");
    private static final Pattern NO_ENTRY =
            Pattern.compile("\"?#.*|//(?:\\s.*|https?:.*)|;\\s.*|[^\\p{L}\\p{N}]*|\"?sep=.\"?");
    private static final Pattern URL_START = Pattern.compile("(?i)(?<=^|^URL=|" + BLANK + "|[,;|\"'`“‘<(])https?://");
    private static final Pattern ADDRESS = Pattern.compile(
            "://|[\\p{L}\\p{N}][.:][\\p{L}\\p{N}]+/|^\\S+(?:\\.\\p{L}{2}|\\p{L}:\\d|(?:\\.\\d+){3})\\S*$");
    private static final Pattern COLUMN_NAME = Pattern.compile(
            "(?i)\\W*(?:(?:[\\w ]*[ _])?(?:uri|link|href|address|(?:web)?(?:site|page))|[\\w ]*url|urls|links)\\W*");

    /** What a URL may hold, but is as likely to be a title, a further cell or the end of a sentence. */
    private static final Pattern DOUBTFUL = Pattern.compile("[\\s,;]|\\.$");

    private static final Pattern IN_HTML = Pattern.compile("(?i)\\b(?:href|src)=[\"']$");

    /** An unquoted URL may have spaces and commas. It ends at a tab, a comment, a lone bar or the next URL. */
    private static final String END = "\\t|\\s+#|\\s\\|\\s|[,;]*\\s+(?=(?i:https?://))|[,;\\s]*$";

    private static final Map<Character, String> CLOSERS =
            Map.of('"', "\"", '\'', "'", '`', "`", '“', "”", '‘', "’", '<', ">", '(', ")");

    private final List<String> urls = new ArrayList<>();
    private final List<Integer> doubtfulLines = new ArrayList<>();

    // From the row that names the columns, if there is one.
    private String separator = "";
    private long separators;

    private UrlList() {}

    /**
     * Returns the URLs in order. A line without one is returned whole, so that it is seen to fail. A heading, or a
     * table's row with nothing like an address, goes to {@code notes} instead, as does a guess that may be wrong.
     */
    static List<String> parse(byte[] file, Consumer<String> notes) throws IOException {
        UrlList list = new UrlList();
        String[] lines = decode(file).split("\\R", -1);
        for (int next = 0; next < lines.length; ) {
            int number = next + 1;
            String line = strip(lines[next++]);
            while (next < lines.length && list.endsInsideCell(line)) {
                line = strip(line + " " + lines[next++]);
            }
            if (!NO_ENTRY.matcher(line).matches() && !list.addUrlsOf(line, number)) {
                list.addOther(line, number, notes);
            }
        }
        if (list.urls.isEmpty()) {
            throw new IOException("it has no URL. Put one on each line, starting with http:// or https://");
        }
        if (!list.doubtfulLines.isEmpty()) {
            notes.accept("line " + list.doubtfulLines.get(0) + (list.doubtfulLines.size() > 1 ? " and others" : "")
                    + ": a space, comma, semicolon or final dot is taken as part of the URL. If it is not, put the"
                    + " URL in quotes, or for a table add a heading: url,name");
        }
        return list.urls;
    }

    private boolean endsInsideCell(String line) {
        return !separator.isEmpty()
                && !line.startsWith("#")
                && (separator + line).contains(separator + "\"")
                && line.chars().filter(c -> c == '"').count() % 2 == 1;
    }

    private void addOther(String line, int number, Consumer<String> notes) {
        if (ADDRESS.matcher(line).find() || (!urls.isEmpty() && separator.isEmpty())) {
            urls.add(line);
        } else if (urls.isEmpty() && separator.isEmpty()) {
            readHeading(line);
            notes.accept("line " + number + " is taken for a heading");
        } else {
            notes.accept("line " + number + " has no URL");
        }
    }

    private void readHeading(String line) {
        for (String candidate : List.of("\t", ";", ",", "|")) {
            if (count(candidate, line) > 0
                    && Arrays.stream(line.split(Pattern.quote(candidate), -1))
                            .anyMatch(COLUMN_NAME.asMatchPredicate())) {
                separator = candidate;
                separators = count(candidate, line);
                return;
            }
        }
    }

    private boolean addUrlsOf(String line, int number) throws IOException {
        int before = urls.size();
        Matcher start = URL_START.matcher(line);
        for (int from = 0;
                start.find(from) && !line.substring(from, start.start()).matches(".*\\s#\\s.*"); ) {
            String lead = line.substring(0, start.start());
            String closer = lead.isEmpty() ? null : CLOSERS.get(lead.charAt(lead.length() - 1));
            Matcher end = Pattern.compile(closer == null ? unquotedEnd(lead, line, number) : quotedEnd(closer))
                    .matcher(line);
            from = end.find(start.end()) ? end.start() : line.length();
            String url = strip(line.substring(start.start(), from));
            if (closer == null && separator.isEmpty() && DOUBTFUL.matcher(url).find()) {
                doubtfulLines.add(number);
            }
            url = IN_HTML.matcher(lead).find() ? url.replace("&amp;", "&") : url;
            urls.add("\"".equals(closer) ? url.replace("\"\"", "\"") : url);
        }
        return urls.size() > before;
    }

    /** The closer may also be in the URL, so what follows it counts. A link of Markdown may have a title. */
    private static String quotedEnd(String closer) {
        return Pattern.quote(closer) + "(?=[\\s,;|>\\]}]|[.:!?*]*(?:\\s|$)|/>)|$"
                + (closer.equals(")") ? "|\\s\"" : "");
    }

    /** A comma or the like ends a URL only in a table, which shows in a row of names or in a cell before the URL. */
    private String unquotedEnd(String lead, String line, int number) throws IOException {
        if (!separator.isEmpty() && !separator.equals("\t") && count(separator, line) > separators) {
            throw new IOException("line " + number + " has more cells than the heading, so the end of its URL is"
                    + " unclear. Put the URL in double quotes");
        }
        String cellEnd = separator.isEmpty() ? lead.replaceFirst("^.*?([,;|] ?)? *$", "$1") : separator;
        // A query may hold a list of URLs, but a path is taken not to.
        String beforeQuery = line.indexOf('?', lead.length()) < 0 ? "|[,;](?=(?i:https?://))" : "";
        return END + beforeQuery + (cellEnd.isEmpty() ? "" : "|" + Pattern.quote(cellEnd));
    }

    private static long count(String separator, String line) {
        return line.replaceAll("\"[^\"]*\"", "")
                .chars()
                .filter(c -> c == separator.charAt(0))
                .count();
    }

    private static String strip(String text) {
        return PADDING.matcher(text).replaceAll("");
    }

    private static String decode(byte[] file) throws IOException {
        String raw = new String(file, ISO_8859_1);
        String text;
        try {
            text = charsetOf(raw).newDecoder().decode(ByteBuffer.wrap(file)).toString();
        } catch (CharacterCodingException e) {
            text = new String(file, Charset.forName("windows-1252")); // what older Windows programs write in the West
        }
        if (strip(text).chars().anyMatch(c -> c < '\t')) {
            throw new IOException("it is not text. Save it as plain text or CSV");
        }
        return text;
    }

    /** Without a byte-order mark, the zeros of an ASCII first character tell. */
    private static Charset charsetOf(String raw) {
        if (raw.startsWith("\0\0")) {
            return Charset.forName("UTF-32BE");
        }
        if (raw.startsWith("\0\0", 2)) {
            return Charset.forName("UTF-32LE");
        }
        if (raw.startsWith("þÿ") || raw.startsWith("\0")) {
            return UTF_16BE;
        }
        return raw.startsWith("ÿþ") || raw.startsWith("\0", 1) ? UTF_16LE : UTF_8;
    }
}
