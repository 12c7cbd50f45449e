package dev.gyre.bench.service.spring;

import dev.gyre.Async;
import dev.gyre.EventLoop;
import dev.gyre.bench.service.Launch;
import dev.gyre.spring.GyreAutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** A Spring Boot service on Tomcat, with a controller for each style that it is given. */
@EnableAutoConfiguration
public class SpringServer {
    public static void main(String[] arguments) throws Exception {
        Launch launch = Launch.parse(arguments);
        SpringApplicationBuilder application = new SpringApplicationBuilder(SpringServer.class)
                .initializers(
                        context -> context.getBeanFactory().registerSingleton("backEnd", new BackEnd(launch.backEnd())))
                .properties(
                        "server.address=" + Launch.HOST,
                        "server.port=0",
                        "server.shutdown=immediate",
                        "server.tomcat.max-keep-alive-requests=-1",
                        // The peers' client has no limit.
                        "gyre.http.max-requests-per-host=1024");
        for (String style : launch.styles()) {
            application.sources(controller(style));
        }
        boolean gyre = launch.styles().contains("gyre");
        if (!gyre) {
            application.properties("spring.autoconfigure.exclude=" + GyreAutoConfiguration.class.getName());
        }
        ConfigurableApplicationContext context = application.run();
        if (gyre) {
            Launch.mode(Async.run(() -> EventLoop.current().dump()));
        }
        int port = context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
        launch.styles().forEach(style -> launch.serving(style, 0, port, "/" + style + "/"));
        launch.serveUntilDismissed();
    }

    private static Class<?> controller(String style) throws ClassNotFoundException {
        return switch (style) {
            case "gyre" -> GyrePages.class;
            case "futures" -> FuturePages.class;
            case "structured" -> Class.forName("dev.gyre.bench.java25.StructuredPages");
            default -> throw new IllegalArgumentException("There is no style " + style + " on Spring.");
        };
    }
}
