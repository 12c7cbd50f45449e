@file:JvmName("Flows")

// Kotlin's side of the stream benchmarks, which the JMH classes that call these describe.
package dev.gyre.bench

import java.util.concurrent.Executor
import kotlin.coroutines.resume
import kotlinx.coroutines.asCoroutineDispatcher
import kotlinx.coroutines.async
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.asFlow
import kotlinx.coroutines.flow.buffer
import kotlinx.coroutines.flow.filter
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.suspendCancellableCoroutine

fun pipeline(items: List<Int>): Long = read(items.asFlow())

fun generatedPipeline(items: List<Int>): Long = read(flow { for (item in items) emit(item) })

private fun read(source: Flow<Int>): Long = runBlocking {
    var sum = 0L
    source.map { PipelineBench.step(it) }.filter { PipelineBench.isKept(it) }.collect { sum += it }
    sum
}

/** Flow has no operator for this. Besides those in the buffer, one item is being sent and one awaited. */
fun mapWaiting(items: List<Int>, limit: Int, loop: Executor, replies: Executor): Long =
    runBlocking(loop.asCoroutineDispatcher()) {
        var digest = 0L
        items.asFlow()
            .map { item -> async { suspendCancellableCoroutine<Int> { replies.execute { it.resume(item) } } } }
            .buffer(limit - 2)
            .collect { digest = WaitingMapBench.fold(digest, it.await()) }
        digest
    }
