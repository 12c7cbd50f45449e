package dev.gyre.test.internal.timeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Rectangle;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogType;

/** The page in a real browser. {@code .ci/browser} runs this. */
class TimelineBrowserCheck {
    private static ChromeDriver browser;

    @TempDir
    Path folder;

    @BeforeAll
    static void startBrowser() {
        browser = Chromium.start();
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.quit();
        }
    }

    /** A script's error is logged, and so is anything that the page's policy stops it from loading. */
    @AfterEach
    void thePageRanWithNoErrorAndLoadedNothing() {
        assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
        assertThat(browser.executeScript("return performance.getEntriesByType('resource').length"))
                .isEqualTo(0L);
    }

    @Test
    void hoveringOverAMarkShowsItsSourceLineAndLightsItsRow() throws IOException {
        open(Sketch.cancelledRead());
        assertThat(one("#tip").isDisplayed()).isFalse();

        hover(one(".mark.fault polygon"));

        assertThat(one("#tip").getText()).isEqualTo("alice is cancelled\nat 20 ms\nshop.Client.read(Client.java:41)");
        assertThat(one("tr.lit").getText()).contains("alice", "is cancelled", "Client.java:41");

        hover(one("h1"));

        assertThat(one("#tip").isDisplayed()).isFalse();
    }

    @Test
    void theKeyboardReachesTheFailure() throws IOException {
        open(Sketch.cancelledRead());

        one(".mark.fault").sendKeys(Keys.TAB);

        assertThat(one("#tip").getText()).startsWith("main fails").endsWith("(Client.java:13)");
    }

    @Test
    void markupInNamesAndMessagesStaysText() throws IOException {
        open(Sketch.saying("plain"));
        int elements = all("*").size();
        String markup = "</script></svg><b title=\"x\">&amp;'<!--";

        open(Sketch.saying(markup));
        hover(one(".mark.failure circle"));

        assertThat(all("*")).hasSize(elements);
        assertThat(browser.getTitle()).isEqualTo(markup);
        assertThat(one("h1").getText()).isEqualTo(markup);
        assertThat(one(".names div").getDomProperty("textContent")).isEqualTo(markup);
        assertThat(one("#tip").getText()).startsWith(markup + " " + markup);
    }

    @Test
    void withTwoHundredTasksTheFaultAndTheFailureAreOnTheFirstScreen() throws IOException {
        open(Sketch.crowd(200));

        assertThat(isInSight(".roomy .mark.fault polygon")).isTrue();
        assertThat(isInSight(".roomy .mark.failure circle")).isTrue();
        assertThat(browser.executeScript(
                        "const page = document.documentElement;" + " return page.scrollWidth - page.clientWidth"))
                .isEqualTo(0L);
    }

    @Test
    void inAScrolledChartEachNameStaysInSightAndLevelWithItsLane() throws IOException {
        open(Sketch.crowd(200));
        browser.executeScript("document.querySelector('.dense').scrollIntoView()");

        assertThat(isInSight(".dense .mark.fault polygon")).isTrue();
        assertThat(isInSight(".dense .names .fault")).isTrue();
        assertThat(isInSight(".dense .corner")).isTrue();
        for (String chart : List.of(".dense", ".roomy")) {
            Rectangle name = one(chart + " .names .fault").getRect();
            Rectangle mark = one(chart + " .mark.fault polygon").getRect();
            assertThat(mark.y + mark.height / 2).isBetween(name.y + name.height / 2 - 2, name.y + name.height / 2 + 2);
        }
    }

    @Test
    void noTwoLabelsOverlapFromMicrosecondsToHours() throws IOException {
        for (Recording run :
                List.of(Sketch.cancelledRead(), Sketch.crowd(11), Sketch.crowd(200), Sketch.rally(5_000))) {
            open(run);

            assertThat(all("svg text")).hasSizeGreaterThan(5);
            assertThat((List<?>) browser.executeScript("""
                    const overlap = (a, b) =>
                        a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
                    return [...document.querySelectorAll('svg')].flatMap(svg => {
                      const labels = [...svg.querySelectorAll('text')];
                      const boxes = labels.map(label => label.getBoundingClientRect());
                      return labels.filter((label, i) => boxes.slice(0, i).some(box => overlap(box, boxes[i])));
                    }).map(label => label.textContent);
                    """)).isEmpty();
        }
    }

    @Test
    void inALongRunAClickOnTheFailureScrollsToIt() throws IOException {
        open(Sketch.rally(100_000));
        assertThat(isInSight(".mark.fault polygon")).isTrue();
        assertThat(isInSight(".mark.failure circle")).isFalse();

        one("li.failure").click();

        assertThat(isInSight(".mark.failure circle")).isTrue();
    }

    private void open(Recording recording) throws IOException {
        Path file = Files.createTempFile(folder, "timeline", ".html");
        TimelinePage.write(recording, file);
        browser.get("about:blank");
        new Actions(browser, Duration.ZERO).moveToLocation(0, 0).perform();
        browser.get(file.toUri().toString());
    }

    private static void hover(WebElement element) {
        new Actions(browser, Duration.ZERO).moveToElement(element).perform();
    }

    /** Tells whether the element's middle is in the window, with nothing but its own mark over it. */
    private static boolean isInSight(String selector) {
        return (Boolean) browser.executeScript("""
                const box = arguments[0].getBoundingClientRect();
                const top = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
                return (arguments[0].closest('.mark') ?? arguments[0]).contains(top);
                """, one(selector));
    }

    private static WebElement one(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    private static List<WebElement> all(String selector) {
        return browser.findElements(By.cssSelector(selector));
    }
}
