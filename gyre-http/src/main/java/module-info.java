import org.jspecify.annotations.NullMarked;

/** An HTTP client that returns promises and behaves the same over every transport. */
@NullMarked
@SuppressWarnings("module") // the modules named below are built after this one
module dev.gyre.http {
    requires transitive dev.gyre;
    requires transitive java.net.http;
    requires static transitive org.jspecify;

    exports dev.gyre.http;
    exports dev.gyre.http.internal to
            dev.gyre.okhttp,
            dev.gyre.spring,
            dev.gyre.test,
            dev.gyre.vertx;
}
