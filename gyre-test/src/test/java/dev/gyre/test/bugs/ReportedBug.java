package dev.gyre.test.bugs;

/**
 * Concurrency bugs from the public trackers of other projects. Each is rebuilt here from its report's description, with
 * none of that project's code, and has a mended twin. All pass in the default order.
 */
@SuppressWarnings("ImmutableEnumChecker") // The programs capture nothing.
enum ReportedBug {
    UNREAD_REPLY(
            "a cancel between send and read, on a pooled connection",
            new Report("redis-py", "https://github.com/redis/redis-py/issues/2624"),
            "but was: <alice's cart>",
            mended -> new UnreadReply(mended).test()),
    LEAKED_PERMITS(
            "permits leaked by a cancelled waiter",
            new Report("Cats Effect", "https://github.com/typelevel/cats-effect/pull/403"),
            "permits have leaked",
            mended -> new LeakedPermits(mended).test()),
    LOST_WAKE_UP(
            "a wake-up spent on a cancelled waiter",
            new Report("CPython", "https://github.com/python/cpython/issues/112202"),
            "has stalled",
            mended -> new LostWakeUp(mended).test()),
    LOST_ITEM(
            "an item lost by a cancelled take",
            new Report("Cats Effect", "https://github.com/typelevel/cats-effect/issues/2920"),
            "neither taken nor queued",
            mended -> new LostItem(mended).test()),
    POISONED_LOOKUP(
            "a shared lookup that gets its first caller's cancel",
            new Report("Go", "https://github.com/golang/go/issues/22724"),
            "got the first one's cancel",
            mended -> new PoisonedLookup(mended).test()),
    CANCELLED_BEGIN(
            "a transaction left open by a cancel during BEGIN",
            new Report("SQLx", "https://github.com/transact-rs/sqlx/issues/4393"),
            "never committed",
            mended -> new CancelledBegin(mended).test()),
    REPEATED_POST(
            "a retry of a POST that had its effect",
            new Report("OkHttp", "https://github.com/lysine-dev/okhttp/issues/2394"),
            "charged more than once",
            mended -> new RepeatedPost(mended).test()),
    EXPIRED_LEASE(
            "an unlock after the lease has expired",
            new Report("ShedLock", "https://github.com/lukas-krecan/ShedLock/issues/2583"),
            "freed another's lock",
            mended -> new ExpiredLease(mended).test()),
    DOUBLE_RELEASE(
            "a connection released twice after a failure",
            new Report("node-pool", "https://github.com/coopernurse/node-pool/pull/19"),
            "share a connection",
            mended -> new DoubleRelease(mended).test()),
    REORDERED_RETRY(
            "a retry that is overtaken by later messages",
            new Report("librdkafka", "https://github.com/confluentinc/librdkafka/issues/1092"),
            "out of order",
            mended -> new ReorderedRetry(mended).test()),
    STUCK_BREAKER(
            "a circuit breaker whose trial call never reports",
            new Report("OmniRoute", "https://github.com/diegosouzapw/OmniRoute/issues/13836"),
            "the breaker refuses calls",
            mended -> new StuckBreaker(mended).test()),
    DROPPED_WAITER(
            "a pool's waiter dropped when a reconnect fails",
            new Report("unemail", "https://github.com/productdevbook/unemail/issues/117"),
            "has stalled",
            mended -> new DroppedWaiter(mended).test()),
    STALE_FILL(
            "a cache filled by a load from before the write",
            new Report("Guava", "https://github.com/google/guava/issues/1881"),
            "the cache is stale",
            mended -> new StaleFill(mended).test()),
    DOUBLE_REFRESH(
            "a refresh token redeemed twice",
            new Report("F3 Nation", "https://github.com/F3-Nation/f3-nation/issues/375"),
            "used twice",
            mended -> new DoubleRefresh(mended).test()),
    CLOSE_DURING_CONNECT(
            "a close during the connect",
            new Report("KurrentDB", "https://github.com/kurrent-io/KurrentDB/pull/2255"),
            "open after close",
            mended -> new CloseDuringConnect(mended).test()),
    SKIPPED_OFFSET(
            "an offset committed past a running message",
            new Report("Faust", "https://github.com/robinhood/faust/issues/682"),
            "no unhandled message is committed",
            mended -> new SkippedOffset(mended).test());

    /** The issue or pull request that describes a bug. */
    record Report(String project, String address) {
        int number() {
            return Integer.parseInt(address.substring(address.lastIndexOf('/') + 1));
        }
    }

    private interface Program {
        void run(boolean mended) throws Exception;
    }

    final String summary;
    final Report report;

    /** A part of the failure's message, which tells this bug from any other failure. */
    final String symptom;

    private final Program program;

    ReportedBug(String summary, Report report, String symptom, Program program) {
        this.summary = summary;
        this.report = report;
        this.symptom = symptom;
        this.program = program;
    }

    /** Runs the program with its bug, on fresh state, in the current simulation. */
    void run() throws Exception {
        program.run(false);
    }

    void runMended() throws Exception {
        program.run(true);
    }
}
