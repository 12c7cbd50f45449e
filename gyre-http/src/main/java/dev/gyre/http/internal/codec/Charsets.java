package dev.gyre.http.internal.codec;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Gives the charset that a label means on the web, which is often wider than Java's of that name: {@code latin1} means
 * windows-1252, and {@code shift_jis} means windows-31j. Thread-safe.
 */
public final class Charsets {
    static final String USER_DEFINED = "x-user-defined";

    /** The labels of the WHATWG Encoding standard (CC BY 4.0), each after the name of Java's nearest charset. */
    private static final Map<String, String> NAMES = namesByLabel("""
            IBM866: 866 cp866 csibm866
            UTF-8: unicode-1-1-utf-8 unicode11utf8 unicode20utf8 utf8 x-unicode20utf8
            ISO-8859-2: csisolatin2 iso-ir-101 iso8859-2 iso88592 iso_8859-2 iso_8859-2:1987 l2 latin2
            ISO-8859-3: csisolatin3 iso-ir-109 iso8859-3 iso88593 iso_8859-3 iso_8859-3:1988 l3 latin3
            ISO-8859-4: csisolatin4 iso-ir-110 iso8859-4 iso88594 iso_8859-4 iso_8859-4:1988 l4 latin4
            ISO-8859-5: csisolatincyrillic cyrillic iso-ir-144 iso8859-5 iso88595 iso_8859-5 iso_8859-5:1988
            ISO-8859-6: arabic asmo-708 csiso88596e csiso88596i csisolatinarabic ecma-114 iso-8859-6-e iso-8859-6-i
                iso-ir-127 iso8859-6 iso88596 iso_8859-6 iso_8859-6:1987
            ISO-8859-7: csisolatingreek ecma-118 elot_928 greek greek8 iso-ir-126 iso8859-7 iso88597 iso_8859-7
                iso_8859-7:1987 sun_eu_greek
            ISO-8859-8: csiso88598e csisolatinhebrew hebrew iso-8859-8-e iso-ir-138 iso8859-8 iso88598 iso_8859-8
                iso_8859-8:1988 visual csiso88598i iso-8859-8-i logical
            ISO-8859-10: csisolatin6 iso-ir-157 iso8859-10 iso885910 l6 latin6
            ISO-8859-13: iso8859-13 iso885913
            ISO-8859-14: iso8859-14 iso885914
            ISO-8859-15: csisolatin9 iso8859-15 iso885915 iso_8859-15 l9
            ISO-8859-16:
            KOI8-R: cskoi8r koi koi8 koi8_r
            KOI8-U: koi8-ru
            x-MacRoman: csmacintosh mac macintosh x-mac-roman
            x-windows-874: dos-874 iso-8859-11 iso8859-11 iso885911 tis-620 windows-874
            windows-1250: cp1250 x-cp1250
            windows-1251: cp1251 x-cp1251
            windows-1252: ansi_x3.4-1968 ascii cp1252 cp819 csisolatin1 ibm819 iso-8859-1 iso-ir-100 iso8859-1
                iso88591 iso_8859-1 iso_8859-1:1987 l1 latin1 us-ascii x-cp1252
            windows-1253: cp1253 x-cp1253
            windows-1254: cp1254 csisolatin5 iso-8859-9 iso-ir-148 iso8859-9 iso88599 iso_8859-9 iso_8859-9:1989 l5
                latin5 x-cp1254
            windows-1255: cp1255 x-cp1255
            windows-1256: cp1256 x-cp1256
            windows-1257: cp1257 x-cp1257
            windows-1258: cp1258 x-cp1258
            GB18030: chinese csgb2312 csiso58gb231280 gb2312 gb_2312 gb_2312-80 gbk iso-ir-58 x-gbk
            x-MS950-HKSCS: big5 big5-hkscs cn-big5 csbig5 x-x-big5
            x-eucJP-Open: cseucpkdfmtjapanese euc-jp x-euc-jp
            windows-31j: csshiftjis ms932 ms_kanji shift-jis shift_jis sjis x-sjis
            x-windows-949: cseuckr csksc56011987 euc-kr iso-ir-149 korean ks_c_5601-1987 ks_c_5601-1989 ksc5601
                ksc_5601 windows-949
            UTF-16BE: unicodefffe
            UTF-16LE: csunicode iso-10646-ucs-2 ucs-2 unicode unicodefeff utf-16
            x-user-defined:
            x-MacUkraine: x-mac-cyrillic x-mac-ukrainian
            x-windows-iso2022jp: csiso2022jp iso-2022-jp
            """);

    // The upper 96 characters of two charsets that Java lacks.
    private static final String NORDIC = "\u00a0ĄĒĢĪĨĶ§ĻĐŠŦŽ\u00adŪŊ°ąēģīĩķ·ļđšŧž―ūŋ"
            + "ĀÁÂÃÄÅÆĮČÉĘËĖÍÎÏÐŅŌÓÔÕÖŨØŲÚÛÜÝÞßāáâãäåæįčéęëėíîïðņōóôõöũøųúûüýþĸ";
    private static final String CELTIC = "\u00a0Ḃḃ£ĊċḊ§Ẁ©ẂḋỲ\u00ad®ŸḞḟĠġṀṁ¶ṖẁṗẃṠỳẄẅṡ"
            + "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏŴÑÒÓÔÕÖṪØÙÚÛÜÝŶßàáâãäåæçèéêëìíîïŵñòóôõöṫøùúûüýŷÿ";

    // Any thread.
    private static final Map<String, Charset> BY_NAME = new ConcurrentHashMap<>();

    private Charsets() {}

    /**
     * Returns the charset for a label, or null if there is none. A label that the standard lacks, or that it bars to
     * keep scripts from hiding, means what it does to Java. The charset may be unable to encode.
     */
    public static @Nullable Charset forLabel(String label) {
        String key = label.trim().toLowerCase(Locale.ROOT);
        String name = NAMES.get(key);
        try {
            return name == null ? Charset.forName(key) : named(name);
        } catch (IllegalArgumentException unknownOrIllegal) {
            return null;
        }
    }

    static boolean isStandardLabel(String lowerCase) {
        return NAMES.containsKey(lowerCase);
    }

    static Charset windows1252() {
        return named("windows-1252");
    }

    private static Charset named(String name) {
        return name.equals("UTF-8") ? StandardCharsets.UTF_8 : BY_NAME.computeIfAbsent(name, Charsets::asOnTheWeb);
    }

    private static Charset asOnTheWeb(String name) {
        return switch (name) {
            case "ISO-8859-10" -> new SingleByteCharset(name, octet -> upper(NORDIC, octet));
            case "ISO-8859-14" -> new SingleByteCharset(name, octet -> upper(CELTIC, octet));
            case USER_DEFINED -> new SingleByteCharset(name, octet -> 0xf700 + octet);
            case "KOI8-U" -> SingleByteCharset.amending(name, Map.of(0xae, 'ў', 0xbe, 'Ў'));
            case "x-MacUkraine" -> SingleByteCharset.amending(name, Map.of(0xff, '€'));
            case "windows-1255" -> SingleByteCharset.amending(name, Map.of(0xca, '\u05ba'));
            default ->
                name.startsWith("windows-125") || name.equals("x-windows-874")
                        ? SingleByteCharset.amending(name, Map.of())
                        : Charset.forName(name);
        };
    }

    private static int upper(String characters, int octet) {
        return octet < 0xa0 ? octet : characters.charAt(octet - 0xa0);
    }

    private static Map<String, String> namesByLabel(String table) {
        Map<String, String> names = new HashMap<>();
        String name = "";
        for (String word : table.strip().split("\\s+", -1)) {
            boolean isName = word.endsWith(":");
            name = isName ? word.substring(0, word.length() - 1) : name;
            names.put(isName ? name.toLowerCase(Locale.ROOT) : word, name);
        }
        return names;
    }
}
