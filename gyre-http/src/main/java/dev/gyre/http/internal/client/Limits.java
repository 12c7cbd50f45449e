package dev.gyre.http.internal.client;

import dev.gyre.http.Http;
import java.time.Duration;

/** The settings of {@link Http.Builder}, as they were when the client was built. */
public record Limits(
        int maxRequestsPerHost, int maxRedirects, int maxBodyBytes, Duration timeout, Duration silenceTimeout) {}
