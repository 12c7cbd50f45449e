package dev.gyre.netty;

/** What the Netty on the path can do. It goes by the classes that are there, since a merged jar may have no version. */
final class NettyVersion {
    /** From 4.2, a loop's selector takes channels that are not Netty's through an {@code IoHandle}. */
    static final boolean HAS_IO_HANDLES = hasChannelClass("IoEventLoop");

    private NettyVersion() {}

    private static boolean hasChannelClass(String name) {
        Class<?> neighbour = io.netty.channel.EventLoop.class;
        try {
            Class.forName(neighbour.getPackageName() + "." + name, false, neighbour.getClassLoader());
            return true;
        } catch (ClassNotFoundException older) {
            return false;
        }
    }
}
