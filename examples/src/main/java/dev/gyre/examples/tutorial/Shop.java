package dev.gyre.examples.tutorial;

import dev.gyre.Async;
import dev.gyre.Promise;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;

public final class Shop {
    public static void main(String[] args) throws Exception {
        Async.run(() -> {
            System.out.println(describe("tea"));
            System.out.println(describe("cocoa"));
            System.out.println(describe("coffee"));
        });
    }

    static String describe(String item) throws Exception {
        try {
            return Async.timeout(Duration.ofSeconds(2), () -> lookUp(item));
        } catch (IOException e) {
            return item + ": " + e.getMessage();
        } catch (TimeoutException e) {
            return item + ": no answer in time";
        }
    }

    static String lookUp(String item) throws Exception {
        return Async.scope(scope -> {
            Promise<Integer> price = scope.async(() -> fetchPrice(item));
            Promise<Integer> stock = scope.async(() -> fetchStock(item));
            return item + ": $" + price.await() + ", " + stock.await() + " in stock";
        });
    }

    // Stands in for a price service, which does not know cocoa.
    static int fetchPrice(String item) throws IOException {
        Async.sleep(Duration.ofMillis(200));
        if (item.equals("cocoa")) {
            throw new IOException("no price is listed");
        }
        return 4;
    }

    // Stands in for a warehouse, which takes an hour to count the coffee.
    static int fetchStock(String item) {
        Async.sleep(item.equals("coffee") ? Duration.ofHours(1) : Duration.ofMillis(300));
        return 12;
    }
}
