package dev.gyre.examples.links;

import dev.gyre.Async;
import dev.gyre.sync.AsyncQueue;
import java.net.URI;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Visits each URL of a site once. All its tasks run on one loop, one at a time, so these plain collections need no
 * lock.
 */
final class Crawl {
    /** The pages on which a link stands: how many, and the first in alphabetical order. */
    record Sources(URI first, int count) {
        Sources plus(Sources more) {
            return new Sources(first.compareTo(more.first) <= 0 ? first : more.first, count + more.count);
        }
    }

    final Options options;
    final Map<URI, Reply> replies = new HashMap<>();
    final Map<Link, Sources> links = new HashMap<>();

    private final Fetcher fetcher;
    private final Set<URI> found = new HashSet<>();
    private final AsyncQueue<URI> toVisit;
    private int queued;
    private int failures;

    Crawl(Options options, Fetcher fetcher) {
        this.options = options;
        this.fetcher = fetcher;
        // The readers of this queue are also its writers, so it has room for all: if all waited for room, none would
        // come.
        this.toVisit = AsyncQueue.bounded(options.maxUrls());
        discover(options.site().start());
    }

    void run() throws Exception {
        Async.forEach(toVisit, options.jobs(), this::visit).await();
    }

    String progress() {
        return replies.size() + " of " + queued + " URLs checked, " + failures + " failed";
    }

    /** Counts the URLs that were found and not fetched, because of the limit or Ctrl-C. */
    int unvisited() {
        return found.size() - replies.size();
    }

    private void visit(URI url) throws Exception {
        Reply reply = fetcher.fetch(url);
        if (reply instanceof Reply.Page page) {
            for (Link link : page.links()) {
                links.merge(link, new Sources(url, 1), Sources::plus);
                discover(link);
            }
            // Its links are filed above, and a large site would not fit if each page kept its own.
            reply = new Reply.Page(page.anchors(), Set.of());
        } else if (reply instanceof Reply.Redirect redirect) {
            discover(redirect.target());
        } else if (reply instanceof Reply.Failure) {
            failures++;
        }
        replies.put(url, reply);
        if (replies.size() == queued) {
            toVisit.close();
        }
    }

    private void discover(Link link) {
        if (link instanceof Link.OnSite onSite
                && found.add(onSite.url())
                && queued < options.maxUrls()
                && toVisit.offer(onSite.url())) {
            queued++;
        }
    }
}
