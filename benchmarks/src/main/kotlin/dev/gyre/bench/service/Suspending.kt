package dev.gyre.bench.service

import io.vertx.core.Context
import io.vertx.core.http.HttpServerResponse
import io.vertx.kotlin.coroutines.coAwait
import io.vertx.kotlin.coroutines.dispatcher
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.SupervisorJob
import kotlinx.coroutines.launch

/** The endpoints with a coroutine for each request, in the scope that a CoroutineVerticle has. */
class Suspending(private val waits: Waits, context: Context) : Endpoints {
    private val scope = CoroutineScope(context.dispatcher() + SupervisorJob())

    override fun hops(response: HttpServerResponse) = answer(response) {
        val first = waits.next(0).coAwait()
        val second = waits.next(first).coAwait()
        "hops: " + waits.next(second).coAwait()
    }

    override fun fanOut(response: HttpServerResponse) = answer(response) {
        val price = waits.echo("price")
        val stock = waits.echo("stock")
        "page: " + waits.echo(price.coAwait() + "-" + stock.coAwait()).coAwait()
    }

    private inline fun answer(response: HttpServerResponse, crossinline reply: suspend () -> String) {
        scope.launch {
            try {
                response.end(reply())
            } catch (failure: Exception) {
                Endpoints.fail(response, failure)
            }
        }
    }
}
