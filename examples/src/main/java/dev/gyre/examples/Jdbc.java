package dev.gyre.examples;

import dev.gyre.Async;
import dev.gyre.jdbc.CancellableDataSource;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcConnectionPool;

/** JDBC blocks, so each unit of work goes through Async.offLoop. A cancel stops its statement in the database. */
public final class Jdbc {
    private static final String ENDLESS_REPORT = "SELECT SUM(RAND()) FROM SYSTEM_RANGE(1, 1000000000000)";

    private Jdbc() {}

    public static void main(String[] args) throws Exception {
        JdbcConnectionPool pool = JdbcConnectionPool.create("jdbc:h2:mem:shop;QUERY_CACHE_SIZE=0", "", "");
        try {
            DataSource database = CancellableDataSource.of(pool);
            Async.run(() -> run(database));
            System.out.println(pool.getActiveConnections() + " connections are still in use");
        } finally {
            pool.dispose();
        }
    }

    private static void run(DataSource database) throws Exception {
        execute(database, """
                CREATE TABLE orders (id INT PRIMARY KEY, customer VARCHAR, amount INT);
                INSERT INTO orders VALUES (1, 'Ada', 30), (2, 'Brian', 5), (3, 'Ada', 12)
                """);

        // The limit of map is also the most connections that these queries hold at once.
        List<String> customers = List.of("Ada", "Brian", "Chen");
        List<Integer> totals =
                Async.map(customers, 2, name -> total(database, name)).await();
        System.out.println(customers + " spent " + totals);

        try {
            execute(database, "INSERT INTO orders VALUES (1, 'Dara', 7)");
        } catch (SQLException e) {
            System.out.println("a duplicate key is refused with SQL state " + e.getSQLState());
        }

        try {
            Async.timeout(Duration.ofMillis(100), () -> execute(database, ENDLESS_REPORT));
        } catch (TimeoutException e) {
            System.out.println("the report was stopped in the database");
        }
    }

    private static void execute(DataSource database, String sql) throws Exception {
        Async.offLoop(() -> {
            try (Connection connection = database.getConnection();
                    Statement statement = connection.createStatement()) {
                statement.execute(sql);
            }
        });
    }

    private static int total(DataSource database, String customer) throws Exception {
        return Async.offLoop(() -> {
            try (Connection connection = database.getConnection();
                    PreparedStatement query =
                            connection.prepareStatement("SELECT SUM(amount) FROM orders WHERE customer = ?")) {
                query.setString(1, customer);
                try (ResultSet rows = query.executeQuery()) {
                    rows.next();
                    return rows.getInt(1);
                }
            }
        });
    }
}
