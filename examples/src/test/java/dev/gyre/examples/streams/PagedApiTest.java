package dev.gyre.examples.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gyre.examples.Printed;
import dev.gyre.examples.streams.PagedApi.Order;
import dev.gyre.http.Http;
import dev.gyre.test.FakeHttp;
import dev.gyre.test.Reply;
import dev.gyre.test.Simulation;
import java.util.List;
import org.junit.jupiter.api.Test;

class PagedApiTest {
    private static final String PAGE = "https://shop.test/orders/";

    private final FakeHttp api = FakeHttp.create();
    private final PagedApi client = new PagedApi(Http.using(api));

    private void givenPages(int count, String last) {
        for (int page = 1; page <= count; page++) {
            String next = page < count ? "\"" + PAGE + (page + 1) + "\"" : last;
            api.on("GET", PAGE + page, Reply.ok("{\"orders\":[{\"id\":%d}],\"next\":%s}".formatted(page, next)));
        }
    }

    @Test
    void allPagesAreReadAtTwoASecond() throws Exception {
        givenPages(5, "null");

        List<Integer> ids = Simulation.run(client.orders(PAGE + 1).map(Order::id)::toList);

        assertThat(ids).containsExactly(1, 2, 3, 4, 5);
        assertThat(api.requests()).map(sent -> sent.time().toSeconds()).containsExactly(0L, 0L, 1L, 1L, 2L);
    }

    @Test
    void noPageIsFetchedThatTheReaderDoesNotReach() throws Exception {
        givenPages(5, "null");

        Simulation.run(client.orders(PAGE + 1).take(2)::toList);

        assertThat(api.requests()).hasSize(2);
    }

    @Test
    void aPageThatIsRefusedFailsTheStream() {
        givenPages(1, "\"" + PAGE + "2\"");
        api.on("GET", PAGE + 2, Reply.of(429, "slow down"));

        assertThatThrownBy(() -> Simulation.run(client.orders(PAGE + 1)::toList))
                .hasMessageEndingWith("answered 429");
    }

    @Test
    void theProgramPrintsThreeLargeOrders() throws Exception {
        assertThat(Printed.by(() -> PagedApi.main(new String[0])))
                .containsExactly("Order[id=2, total=74]", "Order[id=5, total=85]", "Order[id=7, total=59]");
    }
}
