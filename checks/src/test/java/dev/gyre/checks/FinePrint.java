package dev.gyre.checks;

import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The parts of an API that Revapi does not judge: module declarations, annotations on types such as {@code @Nullable},
 * and the cases that an exhaustive switch counts on.
 *
 * @param clauses what must stay
 * @param shapes what must not change; whether it may go is for Revapi to say
 */
record FinePrint(Set<String> clauses, Map<String, String> shapes) {
    static FinePrint of(Api api) throws Exception {
        List<URL> urls = new ArrayList<>();
        for (Path jar : Stream.concat(api.libraries().stream(), api.dependencies().stream())
                .toList()) {
            urls.add(jar.toUri().toURL());
        }
        FinePrint print = new FinePrint(new TreeSet<>(), new TreeMap<>());
        try (URLClassLoader loader =
                new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            for (ModuleReference module :
                    ModuleFinder.of(api.libraries().toArray(Path[]::new)).findAll()) {
                print.addModule(module, loader);
            }
        }
        return print;
    }

    List<Api.Break> breaksSince(FinePrint old) {
        List<Api.Break> breaks = new ArrayList<>();
        old.clauses.stream()
                .filter(clause -> !clauses.contains(clause))
                .forEach(clause -> breaks.add(new Api.Break("", "module.clauseRemoved", clause)));
        old.shapes.forEach((name, was) -> {
            String now = shapes.getOrDefault(name, was);
            if (!now.equals(was)) {
                breaks.add(new Api.Break("", "shape.changed", name + "\n    was " + was + "\n    now " + now));
            }
        });
        return breaks;
    }

    private void addModule(ModuleReference module, ClassLoader loader) throws Exception {
        ModuleDescriptor descriptor = module.descriptor();
        descriptor.requires().stream()
                .filter(requires -> requires.modifiers().contains(ModuleDescriptor.Requires.Modifier.TRANSITIVE))
                .forEach(requires -> clauses.add(descriptor.name() + " requires transitive " + requires.name()));
        List<String> exported = descriptor.exports().stream()
                .filter(exports -> !exports.isQualified())
                .map(ModuleDescriptor.Exports::source)
                .toList();
        exported.forEach(name -> clauses.add(descriptor.name() + " exports " + name));
        try (ModuleReader reader = module.open();
                Stream<String> entries = reader.list()) {
            for (String entry : entries.filter(name -> name.endsWith(".class")).toList()) {
                String name = entry.substring(0, entry.lastIndexOf('.')).replace('/', '.');
                if (exported.contains(name.substring(0, Math.max(0, name.lastIndexOf('.'))))) {
                    addType(Class.forName(name, false, loader));
                }
            }
        }
    }

    private void addType(Class<?> type) {
        if (!isVisible(type)) {
            return;
        }
        String name = type.getName();
        shapes.put(name, bounds(type));
        shapes.put("the cases of " + name, cases(type));
        for (Field field : type.getDeclaredFields()) {
            if (isVisible(field.getModifiers())) {
                shapes.put(
                        name + "." + field.getName(), field.getAnnotatedType().toString());
            }
        }
        // With inherited methods, so that one which moves to a supertype is still compared.
        Stream.<Executable[]>of(type.getDeclaredConstructors(), type.getMethods(), type.getDeclaredMethods())
                .flatMap(Stream::of)
                .filter(code -> isVisible(code.getModifiers()) && !code.isSynthetic())
                .filter(code -> code.getDeclaringClass().getClassLoader() == type.getClassLoader())
                .forEach(code -> shapes.put(
                        name + "." + (code instanceof Method ? code.getName() : "new")
                                + Arrays.toString(code.getParameterTypes()),
                        bounds(code)
                                + Arrays.toString(code.getAnnotatedParameterTypes())
                                + (code.isVarArgs() ? "... " : " ")
                                + (code instanceof Method ? code.getAnnotatedReturnType() : "")));
    }

    private static String bounds(GenericDeclaration declaration) {
        return Stream.of(declaration.getTypeParameters())
                .map(variable -> variable + " extends " + Arrays.toString(variable.getAnnotatedBounds()))
                .toList()
                .toString();
    }

    private static String cases(Class<?> type) {
        if (type.isEnum()) {
            return sorted(
                    Stream.of(type.getFields()).filter(Field::isEnumConstant).map(Field::getName));
        }
        return type.isSealed() ? sorted(Stream.of(type.getPermittedSubclasses()).map(Class::getName)) : "open";
    }

    private static String sorted(Stream<String> names) {
        return names.sorted().toList().toString();
    }

    private static boolean isVisible(Class<?> type) {
        return isVisible(type.getModifiers())
                && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }
}
