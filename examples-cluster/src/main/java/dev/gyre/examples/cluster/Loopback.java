package dev.gyre.examples.cluster;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A node's network settings. It listens on 127.0.0.1 alone, and calls only the nodes of its own cluster. */
final class Loopback {
    static final String HOST = "127.0.0.1";

    // Hazelcast logs pages about each node that comes or goes. A logger keeps its level only while it is referred to.
    private static final Logger HAZELCAST_LOG = Logger.getLogger("com.hazelcast");

    private Loopback() {}

    /** Makes the settings of a node that joins those at {@code seeds}, each a host and port, or founds the cluster. */
    static Config config(String clusterName, List<String> seeds) {
        Config config = new Config()
                .setClusterName(clusterName)
                .setProperty("hazelcast.phone.home.enabled", "false")
                .setProperty("hazelcast.socket.bind.any", "false")
                .setProperty("hazelcast.local.localAddress", HOST)
                .setProperty("hazelcast.discovery.enabled", "false")
                .setProperty("hazelcast.wait.seconds.before.join", "0")
                .setProperty("hazelcast.partition.count", "7");
        NetworkConfig network = config.getNetworkConfig().setPort(0).setPortAutoIncrement(false);
        network.getInterfaces().setEnabled(true).addInterface(HOST);
        JoinConfig join = network.getJoin();
        join.getTcpIpConfig().setEnabled(true).setMembers(seeds);
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        join.getAwsConfig().setEnabled(false);
        join.getAzureConfig().setEnabled(false);
        join.getGcpConfig().setEnabled(false);
        join.getKubernetesConfig().setEnabled(false);
        join.getEurekaConfig().setEnabled(false);
        return config;
    }

    static Future<Vertx> join(HazelcastClusterManager manager) {
        HAZELCAST_LOG.setLevel(Level.SEVERE);
        // Vert.x's own resolver opens a UDP socket on every interface, even with no name to look up.
        System.setProperty("vertx.disableDnsResolver", "true");
        VertxOptions options = new VertxOptions();
        options.getEventBusOptions().setHost(HOST).setClusterPublicHost(HOST).setPort(0);
        return Vertx.builder().with(options).withClusterManager(manager).buildClustered();
    }

    /** Gives the seed by which others can join a node that has started. */
    static String addressOf(HazelcastClusterManager manager) {
        return HOST + ":"
                + manager.getHazelcastInstance()
                        .getCluster()
                        .getLocalMember()
                        .getAddress()
                        .getPort();
    }
}
