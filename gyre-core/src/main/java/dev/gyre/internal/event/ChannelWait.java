package dev.gyre.internal.event;

import dev.gyre.internal.failure.Rejection;
import dev.gyre.internal.promise.Cell;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The promise of {@code readable} and {@code writable}. */
public final class ChannelWait extends Cell {
    public static final int READABLE = SelectionKey.OP_READ | SelectionKey.OP_ACCEPT;
    public static final int WRITABLE = SelectionKey.OP_WRITE | SelectionKey.OP_CONNECT;

    final int operations;
    private final Channels channels;
    private @Nullable SelectableChannel channel;

    public ChannelWait(Channels channels, SelectableChannel channel, int direction) {
        super(channels.loop);
        this.channels = channels;
        this.channel = Objects.requireNonNull(channel, "channel");
        this.operations = direction & channel.validOps();
        if (operations == 0) {
            throw new IllegalArgumentException(channel + " never becomes "
                    + (direction == READABLE ? "readable. Use writable." : "writable. Use readable."));
        }
        if (channel.isOpen() && channel.isBlocking()) {
            throw new IllegalArgumentException("The channel is in blocking mode, so a read or write would hold up the"
                    + " loop. Call configureBlocking(false) on it first.");
        }
    }

    @Override
    protected void begin() {
        if (channel != null && channel.isOpen()) {
            channels.add(this, channel);
        } else {
            settleAndCleanUp(Rejection.failure(new ClosedChannelException()));
        }
    }

    @Override
    protected void cleanUp() {
        if (channel != null) {
            channels.remove(this, channel);
            channel = null;
        }
    }

    @Override
    public String describe() {
        // Some channels take a lock to name themselves, which a blocked loop may hold.
        return (operations & READABLE) != 0 ? "a channel to be readable" : "a channel to be writable";
    }
}
