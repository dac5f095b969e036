//! The `Session` table of Shopify's app template, in someone else's database. It is only read.

use std::str::FromStr;

use sqlx::{
    AssertSqlSafe, Column, ConnectOptions, Executor, Row, SqlSafeStr, Statement,
    any::{AnyConnectOptions, AnyRow},
    postgres::PgConnectOptions,
    sqlite::SqliteConnectOptions,
};

use super::{StoreError, Stored, postgres_url};

/// The first three must exist; older databases lack some of the rest.
const COLUMNS: [&str; 8] =
    ["id", "shop", "accessToken", "isOnline", "scope", "expires", "refreshToken", "refreshTokenExpires"];
/// The template's table, then the one that Shopify's SQLite and PostgreSQL stores make.
pub(crate) const USUAL_TABLES: [&str; 3] = ["Session", "shopify_sessions", "session"];
const MOST_ROWS: usize = 1_000_000;

/// A row with every value as text, since Prisma's encodings differ by database and version.
pub(crate) struct SessionRow {
    pub id: String,
    pub shop: String,
    pub access_token: String,
    pub is_online: String,
    pub scope: String,
    pub expires: String,
    pub refresh_token: String,
    pub refresh_token_expires: String,
}

/// `source` is a path to a SQLite file or a database URL, in Prisma's spelling or ours.
pub(crate) async fn read_sessions(source: &str, table: &str) -> Stored<Vec<SessionRow>> {
    sqlx::any::install_default_drivers();
    let (url, schema) = locate(source)?;
    let options = AnyConnectOptions::from_str(&url)?.disable_statement_logging();
    let mut database = match options.connect().await {
        Err(error) if !url.starts_with("sqlite:") => return Err(postgres_url::explain(&options, error).await),
        connected => connected?,
    };
    let (table, present) = find_table(&url, schema.as_deref(), table).await?;
    // Older stores on PostgreSQL have the names in lower case.
    let spelling = |column: &str| present.iter().find(|name| name.eq_ignore_ascii_case(column));
    if let Some(absent) = COLUMNS[..3].iter().find(|column| spelling(column).is_none()) {
        return Err(StoreError::Schema(format!(
            "{table} has no column {absent}, so it is not a Prisma session table"
        )));
    }
    let selected = COLUMNS.map(|column| match spelling(column) {
        Some(name) => format!("COALESCE(CAST({} AS TEXT), '')", quoted(name)),
        None => "''".to_owned(),
    });
    let query = format!("SELECT {} FROM {table} ORDER BY 1 LIMIT {}", selected.join(", "), MOST_ROWS + 1);
    let rows = sqlx::query(AssertSqlSafe(query)).fetch_all(&mut database).await?;
    if rows.len() > MOST_ROWS {
        return Err(StoreError::Schema(format!(
            "{table} has more than {MOST_ROWS} rows: delete its online sessions first"
        )));
    }
    let session = |row: AnyRow| {
        Ok(SessionRow {
            id: row.try_get(0)?,
            shop: row.try_get(1)?,
            access_token: row.try_get(2)?,
            is_online: row.try_get(3)?,
            scope: row.try_get(4)?,
            expires: row.try_get(5)?,
            refresh_token: row.try_get(6)?,
            refresh_token_expires: row.try_get(7)?,
        })
    };
    rows.into_iter().map(session).collect()
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The table's name as SQL, and its columns.
async fn find_table(url: &str, schema: Option<&str>, table: &str) -> Stored<(String, Vec<String>)> {
    let describe = async |table: &str| {
        let table =
            schema.map_or_else(|| quoted(table), |schema| format!("{}.{}", quoted(schema), quoted(table)));
        column_names(url, &table).await.map(|columns| (table, columns))
    };
    let named = describe(table).await;
    if named.is_err() && table == USUAL_TABLES[0] {
        for other in &USUAL_TABLES[1..] {
            if let found @ Ok(_) = describe(other).await {
                return found;
            }
        }
    }
    named
}

/// Through each database's own driver, since `Any` refuses a table that has a time column.
async fn column_names(url: &str, table: &str) -> Stored<Vec<String>> {
    fn names(columns: &[impl Column]) -> Vec<String> {
        columns.iter().map(|column| column.name().to_owned()).collect()
    }
    let everything = AssertSqlSafe(format!("SELECT * FROM {table}")).into_sql_str();
    Ok(if url.starts_with("sqlite:") {
        names(SqliteConnectOptions::from_str(url)?.connect().await?.prepare(everything).await?.columns())
    } else {
        names(PgConnectOptions::from_str(url)?.connect().await?.prepare(everything).await?.columns())
    })
}

/// A URL that sqlx accepts, and the schema that Prisma's `?schema=` named.
fn locate(source: &str) -> Stored<(String, Option<String>)> {
    if source.starts_with("postgres://") || source.starts_with("postgresql://") {
        let mut url = url::Url::parse(&postgres_url::readable(source))
            .map_err(|fault| StoreError::Schema(format!("its URL is malformed: {fault}")))?;
        let pairs: Vec<(String, String)> = url.query_pairs().into_owned().collect();
        let schema = pairs.iter().find(|(name, _)| name == "schema").map(|(_, schema)| schema.clone());
        // Prisma's own options, such as `connection_limit`, mean nothing to sqlx.
        let shared = pairs.iter().filter(|(name, _)| {
            name.starts_with("ssl") || ["host", "port", "user", "password"].contains(&name.as_str())
        });
        url.query_pairs_mut().clear().extend_pairs(shared);
        return Ok((url.into(), schema));
    }
    let path = ["sqlite://", "sqlite:", "file://", "file:"]
        .iter()
        .find_map(|scheme| source.strip_prefix(scheme))
        .unwrap_or(source);
    let path = path.split('?').next().unwrap_or(path);
    if path.contains("://") {
        return Err(StoreError::Schema("only SQLite and PostgreSQL can be read".to_owned()));
    }
    let file = std::fs::canonicalize(path).ok().filter(|file| file.is_file());
    // Escaped, since a space, `#` or `%` means something else in a URL.
    let Some(file) = file.and_then(|file| url::Url::from_file_path(file).ok()) else {
        return Err(StoreError::Schema(format!(
            "there is no file {path}; the template keeps its own in prisma/dev.sqlite"
        )));
    };
    Ok((format!("sqlite://{}?mode=ro", file.path()), None))
}
