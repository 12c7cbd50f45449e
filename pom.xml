<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.gyre</groupId>
  <artifactId>gyre-parent</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>

  <name>Gyre</name>
  <description>async/await and Promises/A+ for Java, on an event loop</description>
  <inceptionYear>2026</inceptionYear>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0.txt</url>
    </license>
  </licenses>

  <developers>
    <developer>
      <id>gyre</id>
      <name>The Gyre maintainers</name>
    </developer>
  </developers>

  <modules>
    <module>gyre-core</module>
    <module>gyre-http</module>
    <module>gyre-test</module>
    <module>gyre-tck</module>
    <module>gyre-okhttp</module>
    <module>gyre-netty</module>
    <module>gyre-vertx</module>
    <module>gyre-jdbc</module>
    <module>gyre-micrometer</module>
    <module>gyre-reactor</module>
    <module>gyre-spring-boot-starter</module>
    <module>gyre-bom</module>
    <module>examples</module>
    <module>examples-shop</module>
    <module>examples-cluster</module>
    <module>checks</module>
  </modules>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-12-21T00:00:00Z</project.build.outputTimestamp>
    <maven.compiler.release>17</maven.compiler.release>

    <junit.version>5.14.5</junit.version>
    <netty.version>4.2.21.Final</netty.version>
    <okhttp.version>5.5.1</okhttp.version>
    <vertx.version>5.2.3</vertx.version>

    <!-- Left to CI, so that "mvn verify" stays quick. -->
    <gyre.excludedTags>gibibyte</gyre.excludedTags>
    <!-- Set by the "carried" profile. -->
    <gyre.modeFlags/>
    <!-- ReferenceEquality flags every == on objects, and threads, list nodes and exceptions are compared by identity. -->
    <errorprone.flags>-Xplugin:ErrorProne -Xep:ReferenceEquality:OFF -XepExcludedPaths:.*/target/generated-.*</errorprone.flags>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>${junit.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
      <!-- The whole BOM, so that Vert.x does not bring a second Netty version. -->
      <dependency>
        <groupId>io.netty</groupId>
        <artifactId>netty-bom</artifactId>
        <version>${netty.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.1</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.16.0</version>
          <configuration>
            <showWarnings>true</showWarnings>
            <compilerArgs>
              <!-- "try": a loop in try-with-resources is often used only through static methods. -->
              <arg>-Xlint:all,-try,-processing,-requires-automatic,-requires-transitive-automatic</arg>
              <arg>-Werror</arg>
            </compilerArgs>
          </configuration>
          <executions>
            <execution>
              <id>default-testCompile</id>
              <configuration>
                <useModulePath>false</useModulePath>
              </configuration>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.6.1</version>
          <configuration>
            <useModulePath>false</useModulePath>
            <argLine>-Xmx1g ${gyre.modeFlags}</argLine>
            <trimStackTrace>false</trimStackTrace>
            <forkedProcessTimeoutInSeconds>600</forkedProcessTimeoutInSeconds>
            <systemPropertyVariables>
              <junit.jupiter.execution.timeout.default>90s</junit.jupiter.execution.timeout.default>
            </systemPropertyVariables>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.5.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
          <configuration>
            <java>
              <palantirJavaFormat>
                <version>2.103.0</version>
              </palantirJavaFormat>
            </java>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
        <version>3.4.0</version>
        <executions>
          <execution>
            <goals>
              <goal>jar-no-fork</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <version>3.12.0</version>
        <configuration>
          <!-- "missing" would demand a @param and a @return that repeat each method's first sentence. -->
          <doclint>all,-missing</doclint>
          <failOnWarnings>true</failOnWarnings>
          <quiet>true</quiet>
          <notimestamp>true</notimestamp>
          <detectOfflineLinks>false</detectOfflineLinks>
          <additionalJOption>-J-XX:TieredStopAtLevel=1</additionalJOption>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>jar</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Runs the tests with tasks carried by the loop's thread. Needs JDK 24 or later. -->
    <profile>
      <id>carried</id>
      <properties>
        <gyre.modeFlags>--add-opens java.base/java.lang=ALL-UNNAMED</gyre.modeFlags>
      </properties>
    </profile>

    <profile>
      <id>ci</id>
      <activation>
        <property>
          <name>env.CI</name>
        </property>
      </activation>
      <properties>
        <gyre.excludedTags>none</gyre.excludedTags>
      </properties>
    </profile>

    <!-- Apart, because Kotlin is slow to compile. ./bench builds and runs them. -->
    <profile>
      <id>benchmarks</id>
      <modules>
        <module>benchmarks</module>
      </modules>
    </profile>

    <!-- Apart, because it runs for minutes and wants the machine to itself. ./stress-test builds and runs it. -->
    <profile>
      <id>stress</id>
      <modules>
        <module>stress</module>
      </modules>
    </profile>

    <!-- Mutation testing of gyre-core's state machines, against the quick tests. Run it with ./stress-test mutation. -->
    <profile>
      <id>mutation</id>
      <properties>
        <mutation.classes>Cell|Waiter|Stage|FinallyStage|TimeoutStage|DeferredPromise|Adoption|AdoptionBypass|Cancellation|OvertakenFailures|Combination|Task|Block|TaskGroup|TimeoutBlock|Turn|Shutdown|Inbox</mutation.classes>
      </properties>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <version>1.30.2</version>
            <dependencies>
              <dependency>
                <groupId>org.pitest</groupId>
                <artifactId>pitest-junit5-plugin</artifactId>
                <version>1.2.3</version>
              </dependency>
            </dependencies>
            <configuration>
              <!-- A leading ~ makes it a regular expression. The tail takes in nested classes. -->
              <targetClasses>~dev[.]gyre[.]internal[.][a-z]+[.](${mutation.classes})([$].*)?</targetClasses>
              <!-- Timers and timeouts are tested in simulated time, and so in gyre-test. -->
              <additionalClasspathElements>
                <element>${project.basedir}/../gyre-http/target/classes</element>
                <element>${project.basedir}/../gyre-test/target/classes</element>
                <element>${project.basedir}/../gyre-test/target/test-classes</element>
              </additionalClasspathElements>
              <targetTests>~dev[.]gyre[.](internal|manual|test[.]core)[.].*Test</targetTests>
              <!-- These are slow, or run Gyre in a child JVM, which no mutant reaches. -->
              <excludedTestClasses>~.*[.](Leak|JvmLife|Watchdog|Switching|StackOverflow|StackEnd|OutOfThreads)Test</excludedTestClasses>
              <parseSurefireArgLine>false</parseSurefireArgLine>
              <jvmArgs>
                <jvmArg>--add-opens=java.base/java.lang=ALL-UNNAMED</jvmArg>
                <!-- Ends most hangs without the new JVM that PIT's own timeout costs. -->
                <jvmArg>-Djunit.jupiter.execution.timeout.default=2s</jvmArg>
                <jvmArg>-Xmx512m</jvmArg>
                <jvmArg>-XX:+UseSerialGC</jvmArg>
                <jvmArg>-XX:TieredStopAtLevel=1</jvmArg>
              </jvmArgs>
              <!-- Many mutants hang, which takes no CPU. -->
              <threads>3</threads>
              <timeoutConstant>5000</timeoutConstant>
              <!-- Leaves out a test that needs more than those two seconds. -->
              <skipFailingTests>true</skipFailingTests>
              <classpathDependencyExcludes>net.jqwik:jqwik-engine</classpathDependencyExcludes>
              <outputFormats>HTML,CSV</outputFormats>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>

    <!-- Spotless, Error Prone and NullAway, whose current versions need a recent JDK. Skip with -P-lint. -->
    <profile>
      <id>lint</id>
      <activation>
        <jdk>[25,)</jdk>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <configuration>
              <annotationProcessorPaths combine.children="append">
                <path>
                  <groupId>com.google.errorprone</groupId>
                  <artifactId>error_prone_core</artifactId>
                  <version>2.53.0</version>
                </path>
                <path>
                  <groupId>com.uber.nullaway</groupId>
                  <artifactId>nullaway</artifactId>
                  <version>0.14.4</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>-XDcompilePolicy=simple</arg>
                    <arg>--should-stop=ifError=FLOW</arg>
                    <arg>${errorprone.flags} -Xep:NullAway:ERROR -XepOpt:NullAway:OnlyNullMarked=true -XepOpt:NullAway:JSpecifyMode=true</arg>
                  </compilerArgs>
                </configuration>
              </execution>
              <execution>
                <id>default-testCompile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>-XDcompilePolicy=simple</arg>
                    <arg>--should-stop=ifError=FLOW</arg>
                    <arg>${errorprone.flags} -Xep:NullAway:OFF -XepOpt:NullAway:OnlyNullMarked=true</arg>
                  </compilerArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <executions>
              <execution>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
