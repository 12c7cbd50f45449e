package dev.gyre.test.internal.schedule;

/** Puts each of a schedule's answers to its course, which notes it, or has another from its script. */
final class NotedSchedule implements Schedule {
    private final Schedule drawn;
    private final Course course;

    /** Negative until it is decided. For the thread that holds the loop. */
    private long busy = -1;

    NotedSchedule(Schedule drawn, Course course) {
        this.drawn = drawn;
        this.course = course;
    }

    @Override
    public Work latency(long limit) {
        return work(drawn.latency(limit), limit, limit);
    }

    @Override
    public Work unstatedWork() {
        return work(drawn.unstatedWork(), 0, LONGEST_UNSTATED);
    }

    @Override
    public long effectWithin(long duration) {
        return decide(Kind.EFFECT, drawn.effectWithin(duration), duration);
    }

    @Override
    public void onFinished(Work work) {
        drawn.onFinished(work);
    }

    @Override
    public long beforeStep() {
        return decide(Kind.STEP, drawn.beforeStep(), Long.MAX_VALUE);
    }

    @Override
    public long busyTurn() {
        if (busy < 0) {
            busy = course.decide(Place.once(Kind.BUSY), 0, Long.signum(drawn.busyTurn()), 1);
        }
        return busy * PrioritySchedule.BUSY_TURN;
    }

    @Override
    public long onIdle() {
        return decide(Kind.LATE, drawn.onIdle(), Long.MAX_VALUE);
    }

    @Override
    public boolean makesATie() {
        return decide(Kind.TIE, drawn.makesATie() ? 1 : 0, 1) == 1;
    }

    private Work work(Work work, long usual, long limit) {
        return new Work(course.decide(course.next(Kind.WORK), usual, work.duration(), limit), limit, work.pace());
    }

    private long decide(Kind kind, long answer, long most) {
        return course.decide(course.next(kind), 0, answer, most);
    }
}
