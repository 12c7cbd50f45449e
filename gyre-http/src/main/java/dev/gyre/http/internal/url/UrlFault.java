package dev.gyre.http.internal.url;

/** Why a part of a URL is refused. It goes no further than the parser, which names the URL without its secrets. */
final class UrlFault extends Exception {
    private static final long serialVersionUID = 1;

    final String why;

    UrlFault(String why) {
        super(why, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
        this.why = why;
    }

    static UrlFault inHost(int codePoint) {
        String shown = codePoint > ' ' && codePoint < 0x7f ? "'" + (char) codePoint + "'" : Urls.nameOf(codePoint);
        return new UrlFault("its host has " + (codePoint == ' ' ? "a space" : shown) + ", which no host name may have");
    }
}
