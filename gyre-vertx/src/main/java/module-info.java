import org.jspecify.annotations.NullMarked;

/** Gyre on Vert.x: a host, conversions of futures and streams, and an HTTP transport. */
@NullMarked
module dev.gyre.vertx {
    requires transitive dev.gyre;
    requires transitive dev.gyre.http;
    requires transitive io.vertx.core;
    requires dev.gyre.netty;
    requires io.netty.codec;
    requires io.netty.codec.http;
    requires static transitive org.jspecify;

    exports dev.gyre.vertx;
}
