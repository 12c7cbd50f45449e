package dev.gyre.checks;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayeringTest {
    static final JavaClasses GYRE = new ClassFileImporter()
            .importPaths(Project.LIBRARIES.stream().map(Project::classesOf).toList());

    /** The engine, from the bottom up. */
    private static final List<String> FLOORS = Stream.of(
                    "internal.thread",
                    "internal.flight",
                    "internal.blocking",
                    "internal.io",
                    "spi",
                    "internal.drive",
                    "internal.loop",
                    "internal.registry",
                    "internal.failure",
                    "internal.promise",
                    "internal.bridge",
                    "internal.event",
                    "internal.task",
                    "internal.diagnosis",
                    "internal.runtime",
                    "internal.compose")
            .map(name -> "dev.gyre." + name)
            .toList();

    private static final String COMPOSE = "dev.gyre.internal.compose";

    /** Plain functions on their arguments, and what tells the engine which task feeds a map. */
    private static final Set<String> HELPERS = Set.of("Durations", "Handlers", "Throwables", "MapFeeder", "Room");

    @Test
    void eachFloorOfTheEngineUsesOnlyThoseBelowIt() {
        List<Dependency> withinTheEngine = engine().flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> FLOORS.contains(use.getTargetClass().getPackageName()))
                .toList();

        assertThat(withinTheEngine)
                .isNotEmpty()
                .allMatch(use -> floorOf(use.getOriginClass()) >= floorOf(use.getTargetClass()));
    }

    @Test
    void everyPackageOfTheEngineHasAFloor() {
        assertThat(engine().map(JavaClass::getPackageName).distinct()).containsExactlyInAnyOrderElementsOf(FLOORS);
    }

    @Test
    void theEngineNamesPublicTypesButCallsNoneOfTheirStaticMethods() {
        List<JavaMethodCall> intoTheApi = engine().filter(
                        type -> !type.getPackageName().equals(COMPOSE))
                .flatMap(type -> type.getMethodCallsFromSelf().stream())
                .filter(call -> call.getTargetOwner().getPackageName().equals("dev.gyre"))
                .toList();

        assertThat(intoTheApi)
                .isNotEmpty()
                .noneMatch(call -> call.getTarget()
                        .resolveMember()
                        .orElseThrow()
                        .getModifiers()
                        .contains(JavaModifier.STATIC));
    }

    @Test
    void thePackageThatUsersSeeHoldsOnlyPublicTypes() {
        classes()
                .that()
                .resideInAnyPackage("dev.gyre", "dev.gyre.spi")
                .and()
                .areTopLevelClasses()
                .and()
                .doNotHaveSimpleName("package-info")
                .should()
                .bePublic()
                .check(GYRE);
    }

    @Test
    void onlyTheCoreUsesItsInternalPackages() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "dev.gyre",
                        "dev.gyre.spi",
                        "dev.gyre.internal..",
                        "dev.gyre.sync",
                        "dev.gyre.test..",
                        "dev.gyre.jdbc..",
                        "dev.gyre.micrometer..",
                        "dev.gyre.vertx",
                        "dev.gyre.spring..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.gyre.internal..")
                .check(GYRE);
    }

    @Test
    void vertxUsesOnlyTheBridge() {
        assertThat(engineTypesUsedBy("dev.gyre.vertx").map(JavaClass::getSimpleName))
                .containsOnly("Bridge");
    }

    @Test
    void theSimulatorUsesOnlyThePackageExportedToIt() {
        assertThat(engineTypesUsedBy("dev.gyre.test").map(JavaClass::getPackageName))
                .containsOnly("dev.gyre.internal.drive");
    }

    @Test
    void gatesAndQueuesUseOnlyThePublicApiAndTheWatchdogsLedger() {
        assertThat(engineTypesUsedBy("dev.gyre.sync").map(JavaClass::getSimpleName))
                .containsOnly("GateLedger", "Visit");
    }

    @Test
    void mapAndTheExecutorUseOnlyThePublicApi() {
        assertThat(engineTypesUsedBy(COMPOSE)
                        .filter(type -> !type.getPackageName().equals(COMPOSE)))
                .isNotEmpty()
                .allMatch(type -> HELPERS.contains(type.getSimpleName()));
    }

    @Test
    void theCoreAndHttpNeedOnlyTheJdk() {
        classes()
                .that()
                .resideInAnyPackage(
                        "dev.gyre",
                        "dev.gyre.sync",
                        "dev.gyre.stream",
                        "dev.gyre.spi",
                        "dev.gyre.internal..",
                        "dev.gyre.http..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.gyre..", "java..", "javax..", "jdk.jfr", "org.jspecify.annotations")
                .check(GYRE);
    }

    private static Stream<JavaClass> engine() {
        return GYRE.stream().filter(type -> type.getPackageName().matches("dev\\.gyre\\.(spi|internal\\..*)"));
    }

    private static Stream<JavaClass> engineTypesUsedBy(String user) {
        return GYRE.stream()
                .filter(type -> type.getPackageName().startsWith(user))
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .map(Dependency::getTargetClass)
                .filter(type -> type.getPackageName().startsWith("dev.gyre.internal"));
    }

    private static int floorOf(JavaClass type) {
        return FLOORS.indexOf(type.getPackageName());
    }
}
