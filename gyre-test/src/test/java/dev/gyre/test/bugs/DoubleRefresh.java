package dev.gyre.test.bugs;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gyre.Async;
import dev.gyre.Promise;
import dev.gyre.sync.Gate;
import dev.gyre.test.Simulation;

/**
 * Two requests find the access token expired, and each redeems the refresh token, which is good for one use. The loser
 * signs the user out. The twin lets one request at a time look and refresh.
 */
final class DoubleRefresh {
    private final boolean mended;
    private final Gate refreshing = Gate.of(1);
    private boolean expired = true;
    private int refreshToken = 1;
    private int acceptedByServer = 1;

    DoubleRefresh(boolean mended) {
        this.mended = mended;
    }

    void test() throws Exception {
        Promise.all(Async.async("page", () -> authorize()), Async.async("widget", () -> {
                    // The browser fetches the widget's script, which then calls the API.
                    Simulation.latency(ofMillis(300)).await();
                    authorize();
                }))
                .await();
    }

    private void authorize() throws Exception {
        if (mended) {
            refreshing.run(() -> refreshIfExpired());
        } else {
            refreshIfExpired();
        }
    }

    private void refreshIfExpired() throws Exception {
        if (expired) {
            refreshToken = redeem(refreshToken);
            expired = false;
        }
    }

    private int redeem(int token) throws Exception {
        Simulation.latency(ofMillis(20)).await();
        assertEquals(acceptedByServer, token, "a refresh token was used twice");
        int next = ++acceptedByServer;
        Simulation.latency(ofMillis(20)).await();
        return next;
    }
}
