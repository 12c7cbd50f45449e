package dev.gyre.examples.tutorial;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.EventLoop;
import dev.gyre.test.AsyncTest;
import java.time.Duration;

class ShopTest {
    @AsyncTest
    void bothLookupsRunAtOnce() throws Exception {
        assertEquals("tea: $4, 12 in stock", Shop.describe("tea"));
        assertEquals(Duration.ofMillis(300), elapsed());
    }

    @AsyncTest
    void aFailureDoesNotWaitForTheOtherLookup() throws Exception {
        assertEquals("cocoa: no price is listed", Shop.describe("cocoa"));
        assertEquals(Duration.ofMillis(200), elapsed());
    }

    @AsyncTest
    void aSlowLookupIsGivenUp() throws Exception {
        assertEquals("coffee: no answer in time", Shop.describe("coffee"));
        assertEquals(Duration.ofSeconds(2), elapsed());
    }

    private static Duration elapsed() {
        return Duration.ofNanos(EventLoop.current().nanoTime());
    }
}
