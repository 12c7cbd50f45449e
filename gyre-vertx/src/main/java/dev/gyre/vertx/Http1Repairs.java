package dev.gyre.vertx;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AttributeKey;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.http.HttpConnection;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Mends two faults of Vert.x's HTTP/1 client that its API cannot reach, from just in front of it in the pipeline.
 *
 * <ul>
 *   <li>It takes an interim response such as 102 for the final one, and gives the real one to the next request.
 *   <li>If the server closes while a response is paused, it drops what it has read and not yet delivered.
 * </ul>
 *
 * <p>This needs a package that Vert.x's module does not export. Without access, it does nothing.
 */
final class Http1Repairs extends ChannelInboundHandlerAdapter {
    private static final AttributeKey<Boolean> INSTALLED = AttributeKey.valueOf(Http1Repairs.class, "installed");
    private static final String VERTX_HANDLER = "handler";
    private static final int MOST_RESUMES = 64;
    private static final @Nullable Access ACCESS = Access.find();

    private record Access(Class<?> type, Method channel, Method resume) {
        static @Nullable Access find() {
            try {
                Class<?> type = Class.forName("io.vertx.core.net.impl.VertxConnection");
                return type.getModule().isExported(type.getPackageName(), Access.class.getModule())
                        ? new Access(type, type.getMethod("channel"), type.getMethod("doResume"))
                        : null;
            } catch (ReflectiveOperationException anotherVersion) {
                return null;
            }
        }
    }

    private final HttpConnection connection;
    private final Method resume;

    // The channel's thread.
    private boolean inInterimResponse;

    private Http1Repairs(HttpConnection connection, Method resume) {
        this.connection = connection;
        this.resume = resume;
    }

    /** Does nothing if the connection has them already. Any thread. */
    static void install(HttpConnection connection) throws ReflectiveOperationException {
        if (ACCESS == null || !ACCESS.type().isInstance(connection)) {
            return;
        }
        Channel channel = (Channel) ACCESS.channel().invoke(connection);
        if (channel.attr(INSTALLED).setIfAbsent(true) == null) {
            Runnable add = () -> {
                // A connection that has just closed has no handlers left.
                if (channel.pipeline().get(VERTX_HANDLER) != null) {
                    channel.pipeline().addBefore(VERTX_HANDLER, null, new Http1Repairs(connection, ACCESS.resume()));
                }
            };
            if (channel.eventLoop().inEventLoop()) {
                add.run();
            } else {
                channel.eventLoop().execute(add);
            }
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof HttpResponse response) {
            int status = response.status().code();
            inInterimResponse =
                    response.decoderResult().isSuccess() && (status == 102 || (status > 103 && status < 200));
        }
        if (inInterimResponse) {
            inInterimResponse = !(message instanceof LastHttpContent);
            ReferenceCountUtil.release(message);
        } else {
            context.fireChannelRead(message);
        }
    }

    /**
     * Resuming moves what the connection holds into the response's own queue, which outlives it. That queue pauses the
     * connection again each time that it fills, and nothing tells when all has moved; a needless resume does nothing.
     */
    @Override
    public void channelInactive(ChannelHandlerContext context) throws ReflectiveOperationException {
        try {
            for (int i = 0; i < MOST_RESUMES; i++) {
                resume.invoke(connection);
            }
        } finally {
            context.fireChannelInactive();
        }
    }
}
