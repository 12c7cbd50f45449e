package dev.gyre.support;

import dev.gyre.Async;
import dev.gyre.EventLoop;

/** Outside the packages of the engine, which would hide it when that is on the module path. */
public final class PrintsItsMode {
    public static void main(String[] args) throws Exception {
        System.out.println(EventLoop.class.getModule() + ", "
                + Async.run(() -> Async.async(() -> EventLoop.current().dump()).await()));
    }
}
