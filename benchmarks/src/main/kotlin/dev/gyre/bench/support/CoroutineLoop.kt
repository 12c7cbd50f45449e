package dev.gyre.bench.support

import java.util.concurrent.CompletableFuture
import java.util.concurrent.Executor
import kotlin.concurrent.thread
import kotlin.coroutines.ContinuationInterceptor
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineDispatcher
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Job
import kotlinx.coroutines.cancelChildren
import kotlinx.coroutines.delay
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking

internal val CoroutineScope.dispatcher
    get() = coroutineContext[ContinuationInterceptor] as CoroutineDispatcher

/** The loop of runBlocking, kept running on a thread of its own. */
class CoroutineLoop : Executor {
    private val closed = CompletableDeferred<Unit>()
    private val scope: CoroutineScope

    init {
        val started = CompletableFuture<CoroutineScope>()
        thread(name = "coroutines") {
            runBlocking {
                started.complete(this)
                closed.await()
                coroutineContext.cancelChildren()
            }
        }
        scope = started.join()
    }

    override fun execute(handler: Runnable) = scope.dispatcher.dispatch(scope.coroutineContext, handler)

    fun setTimer(millis: Long): Job = scope.launch(start = CoroutineStart.UNDISPATCHED) { delay(millis) }

    fun cancelTimer(timer: Job): Boolean {
        timer.cancel()
        return timer.isCancelled
    }

    /** Gives a deferred whose value will be added to [tally] on this loop. */
    fun listenedTo(tally: Tally): CompletableDeferred<Int> {
        val deferred = CompletableDeferred<Int>()
        scope.launch(start = CoroutineStart.UNDISPATCHED) { tally.add(deferred.await()) }
        return deferred
    }

    fun close() {
        closed.complete(Unit)
    }
}
