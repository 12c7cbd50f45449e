import org.jspecify.annotations.NullMarked;

/** A data source whose statements stop when their task is cancelled. */
@NullMarked
module dev.gyre.jdbc {
    requires transitive dev.gyre;
    requires transitive java.sql;
    requires static transitive org.jspecify;

    exports dev.gyre.jdbc;
}
