use std::{
    env, fs,
    path::{Path, PathBuf},
};

use sqlx::{AnyConnection, AssertSqlSafe, Connection};

/// An empty database: on the server in `SHOPMOOR_TEST_POSTGRES_URL` if that is set, else a SQLite file.
pub struct Database {
    pub url: String,
    place: Place,
}

enum Place {
    File(PathBuf),
    Server { url: String, name: String },
}

impl Database {
    pub async fn new(file: &Path) -> Self {
        let Some(server) = env::var("SHOPMOOR_TEST_POSTGRES_URL").ok().filter(|url| !url.is_empty()) else {
            return Self::sqlite(file);
        };
        let name = format!("shopmoor_{:016x}", rand::random::<u64>());
        execute(&server, &format!("CREATE DATABASE {name}")).await;
        let mut url = url::Url::parse(&server).unwrap();
        url.set_path(&name);
        Self { url: url.into(), place: Place::Server { url: server, name } }
    }

    pub fn sqlite(file: &Path) -> Self {
        Self { url: format!("sqlite://{}", file.display()), place: Place::File(file.to_owned()) }
    }

    pub fn is_postgres(&self) -> bool {
        matches!(self.place, Place::Server { .. })
    }

    pub async fn execute(&self, sql: &str) {
        execute(&self.url, sql).await;
    }

    pub async fn texts(&self, query: &str) -> Vec<String> {
        let mut connection = connect(&self.url).await;
        let texts = sqlx::query_scalar(AssertSqlSafe(query)).fetch_all(&mut connection).await.unwrap();
        connection.close().await.unwrap();
        texts
    }

    /// `rows` is a table, with or without a WHERE clause.
    pub async fn count(&self, rows: &str) -> u64 {
        self.texts(&format!("SELECT CAST(COUNT(*) AS TEXT) FROM {rows}")).await[0].parse().unwrap()
    }

    /// What a backup would hold: every row, or the file with its free pages and its log.
    pub async fn contents(&self) -> String {
        if let Place::File(file) = &self.place {
            let log = fs::read(format!("{}-wal", file.display())).unwrap_or_default();
            return String::from_utf8_lossy(&[fs::read(file).unwrap(), log].concat()).into_owned();
        }
        let mut rows = Vec::new();
        let tables = "SELECT CAST(tablename AS TEXT) FROM pg_tables WHERE schemaname = 'public'";
        for table in self.texts(tables).await {
            rows.extend(self.texts(&format!("SELECT CAST(whole AS TEXT) FROM {table} whole")).await);
        }
        rows.join("\n")
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        let Place::Server { url, name } = &self.place else {
            return;
        };
        let (url, sql) = (url.clone(), format!("DROP DATABASE {name} WITH (FORCE)"));
        // The test's own runtime cannot be blocked on from inside it.
        let run = move || tokio::runtime::Runtime::new().unwrap().block_on(execute(&url, &sql));
        std::thread::spawn(run).join().ok();
    }
}

async fn connect(url: &str) -> AnyConnection {
    sqlx::any::install_default_drivers();
    let create = if url.starts_with("sqlite:") { "?mode=rwc" } else { "" };
    AnyConnection::connect(&format!("{url}{create}")).await.unwrap()
}

async fn execute(url: &str, sql: &str) {
    let mut connection = connect(url).await;
    sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut connection).await.unwrap();
    connection.close().await.unwrap();
}
