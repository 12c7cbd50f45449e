@file:JvmName("Coroutines")

// Kotlin's side of the benchmarks. Each function does the work that the JMH class which calls it describes, on the
// single-threaded loop of runBlocking, and returns the sum for that class to check.
package dev.gyre.bench

import dev.gyre.bench.support.Lambdas
import dev.gyre.bench.support.Work
import dev.gyre.bench.support.dispatcher
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Deferred
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.yield

fun awaits(tasks: Int, awaitsEach: Int, varied: Boolean): Long = runBlocking {
    val loop = dispatcher
    List(tasks) {
        async {
            var sum = 0L
            for (i in 0 until awaitsEach) {
                val deferred = CompletableDeferred<Int>()
                // A bare Runnable, which is cheaper than launching a coroutine.
                val resolver = Lambdas.resolver(varied, i, deferred) { it, value -> it.complete(value) }
                loop.dispatch(coroutineContext, resolver)
                sum += deferred.await()
            }
            sum
        }
    }.sumOf { it.await() }
}

fun tasks(count: Int, varied: Boolean): Long = runBlocking {
    List(count) { i ->
        // Four classes on purpose, as in Lambdas.
        when (if (varied) i and 3 else 0) {
            0 -> async { Work.value(i) }
            1 -> async { Work.value(i) }
            2 -> async { Work.value(i) }
            else -> async { Work.value(i) }
        }
    }.sumOf { it.await().toLong() }
}

fun all(rounds: Int, count: Int): Long = runBlocking {
    var sum = 0L
    repeat(rounds) {
        val inputs = List(count) { CompletableDeferred<Int>() }
        val all = async(start = CoroutineStart.UNDISPATCHED) { inputs.awaitAll() }
        inputs.forEachIndexed { i, input -> input.complete(Work.value(i)) }
        sum += all.await().sumOf { it.toLong() }
    }
    sum
}

fun queue(items: Int, capacity: Int): Long = runBlocking {
    val channel = Channel<Int>(capacity)
    launch {
        repeat(items) { channel.send(Work.value(it)) }
    }
    async {
        var sum = 0L
        repeat(items) { sum += channel.receive() }
        sum
    }.await()
}

fun runEmpty(): Int = runBlocking { 1 }

fun runAwaiting(): Int = runBlocking {
    val deferred = CompletableDeferred<Int>()
    dispatcher.dispatch(coroutineContext) { deferred.complete(1) }
    deferred.await()
}

fun waitingTasks(count: Int, before: Runnable, whileWaiting: Runnable): Long = runBlocking {
    val deferreds = ArrayList<CompletableDeferred<Int>>(count)
    val waiting = ArrayList<Deferred<Int>>(count)
    before.run()
    repeat(count) {
        val deferred = CompletableDeferred<Int>()
        deferreds += deferred
        waiting += async { deferred.await() }
    }
    yield()
    whileWaiting.run()
    deferreds.forEachIndexed { i, deferred -> deferred.complete(Work.value(i)) }
    waiting.sumOf { it.await().toLong() }
}
