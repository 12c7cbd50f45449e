package dev.gyre.examples.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.config.AliasedDiscoveryConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.spi.properties.ClusterProperty;
import com.hazelcast.spi.properties.HazelcastProperties;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Reads the settings as Hazelcast does, and starts nothing. */
class LoopbackTest {
    private final Config config = Loopback.config("test", List.of("127.0.0.1:1234"));

    @Test
    void aNodeFindsOthersByItsListAlone() {
        JoinConfig join = config.getNetworkConfig().getJoin();

        assertThat(join.getTcpIpConfig().isEnabled()).isTrue();
        assertThat(join.getTcpIpConfig().getMembers()).containsExactly("127.0.0.1:1234");
        assertThat(join.getMulticastConfig().isEnabled()).isFalse();
        assertThat(join.getAutoDetectionConfig().isEnabled()).isFalse();
        assertThat(join.getDiscoveryConfig().isEnabled()).isFalse();
        assertThat(List.<AliasedDiscoveryConfig<?>>of(
                        join.getAwsConfig(),
                        join.getAzureConfig(),
                        join.getGcpConfig(),
                        join.getKubernetesConfig(),
                        join.getEurekaConfig()))
                .noneMatch(AliasedDiscoveryConfig::isEnabled);
    }

    @Test
    void aNodeNeitherPhonesHomeNorListensOnOtherInterfaces() {
        HazelcastProperties properties = new HazelcastProperties(config);

        assertThat(properties.getBoolean(ClusterProperty.PHONE_HOME_ENABLED)).isFalse();
        assertThat(properties.getBoolean(ClusterProperty.SOCKET_SERVER_BIND_ANY))
                .isFalse();
        assertThat(properties.getBoolean(ClusterProperty.SOCKET_CLIENT_BIND_ANY))
                .isFalse();
        assertThat(config.getNetworkConfig().getInterfaces().getInterfaces()).containsExactly("127.0.0.1");
    }
}
