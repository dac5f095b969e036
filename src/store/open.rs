use std::{str::FromStr, sync::Arc, time::Duration};

use sqlx::{
    AnyPool, ConnectOptions, Connection,
    any::{AnyConnectOptions, AnyPoolOptions},
    sqlite::SqliteConnectOptions,
};

use super::{Backend, Store, StoreError, Stored, postgres_url};

const SQLITE_READERS: u32 = 4;
const POSTGRES_CONNECTIONS: u32 = 10;
/// Under Shopify's five seconds for a webhook, so that an outage is answered with 503 in time.
const POSTGRES_WAIT: Duration = Duration::from_secs(3);
/// For a connection that is handed back to finish what it was doing.
const LONGEST_RELEASE: Duration = Duration::from_secs(5);
const TRUSTED_FOR: Duration = Duration::from_millis(20);
const SQLITE_WAIT: Duration = Duration::from_secs(15);

/// `synchronous = FULL`: a rotated token that was committed must survive a power cut.
/// Each connection's cache is 1 MB, half the default, since the system caches the file as well.
const SQLITE_SET_UP: &str = "PRAGMA busy_timeout = 10000; PRAGMA foreign_keys = ON; \
    PRAGMA secure_delete = ON; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -1024";
const SQLITE_NOTADB: &str = "26";
const POSTGRES_SET_UP: &str =
    "SET statement_timeout = '30s'; SET idle_in_transaction_session_timeout = '30s'";

impl Store {
    pub(crate) async fn bring_up_to_date(&self) -> Stored<()> {
        self.reach().await?;
        self.migrate().await
    }

    /// Makes one connection, or says why none can be made.
    pub(crate) async fn reach(&self) -> Stored<()> {
        match self.reader.acquire().await {
            Ok(_) => Ok(()),
            Err(error) if self.backend == Backend::Sqlite => Err(error.into()),
            Err(error) => Err(postgres_url::explain(&self.reader.connect_options(), error).await),
        }
    }

    /// Prepares connections, which are made on first use. A SQLite file that is missing is created.
    pub(crate) fn connect(url: &str) -> Stored<Self> {
        sqlx::any::install_default_drivers();
        let (backend, reader, writer) = if url.starts_with("sqlite:") {
            create_file(url)?;
            // After `//`, a relative path's first folder would be read as a host, which allows no space.
            let url = &url.replacen("sqlite://", "sqlite:", 1);
            let pool = |size| pool(url, size, SQLITE_WAIT, SQLITE_SET_UP, false);
            (Backend::Sqlite, pool(SQLITE_READERS)?, pool(1)?)
        } else {
            let pool = pool(
                &postgres_url::readable(url),
                POSTGRES_CONNECTIONS,
                POSTGRES_WAIT,
                POSTGRES_SET_UP,
                true,
            )?;
            (Backend::Postgres, pool.clone(), pool)
        };
        Ok(Self {
            backend,
            reader,
            writer,
            job_added: tokio::sync::broadcast::Sender::new(64),
            inbox: Arc::default(),
            recent_shops: Arc::default(),
            bells: Arc::default(),
        })
    }
}

fn pool(url: &str, size: u32, wait: Duration, set_up: &'static str, can_drop: bool) -> Stored<AnyPool> {
    let options = AnyConnectOptions::from_str(url)?.disable_statement_logging();
    let pool = AnyPoolOptions::new().max_connections(size).acquire_timeout(wait).test_before_acquire(false);
    let mut pool = pool.after_connect(move |connection, _| {
        Box::pin(async move {
            match sqlx::raw_sql(set_up).execute(connection).await {
                // The pool would retry until it timed out, and say only that. The first query names the fault.
                Err(sqlx::Error::Database(error)) if error.code().as_deref() == Some(SQLITE_NOTADB) => Ok(()),
                outcome => outcome.map(drop),
            }
        })
    });
    if can_drop {
        pool = pool.before_acquire(|connection, held| {
            Box::pin(async move {
                // It was checked when it was handed back, so a busy pool is spared a round trip.
                if held.idle_for > TRUSTED_FOR {
                    connection.ping().await?;
                }
                Ok(true)
            })
        });
        // sqlx's own check has no time limit, so a silent connection would keep its place for good.
        pool = pool.after_release(|connection, _| {
            Box::pin(async move {
                let answer = tokio::time::timeout(LONGEST_RELEASE, connection.ping()).await;
                answer.map_err(std::io::Error::from)?.map(|()| true)
            })
        });
    }
    Ok(pool.connect_lazy_with(options))
}

/// Makes the file and its folder, readable by this user alone.
fn create_file(url: &str) -> Stored<()> {
    if url.contains(":memory:") || url.contains("mode=memory") {
        let fault = "an in-memory database would lose every shop: name a file, such as sqlite://shopmoor.db";
        return Err(StoreError::Schema(fault.to_owned()));
    }
    let options = SqliteConnectOptions::from_str(url)?;
    let path = options.get_filename();
    // Closing any handle on the file would drop the locks that this process's SQLite holds on it.
    if path.exists() {
        return Ok(());
    }
    let mut file = std::fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut file, 0o600);
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    let created = folder.and_then(|()| file.append(true).create(true).open(path));
    created
        .map(drop)
        .map_err(|error| StoreError::Schema(format!("{} cannot be created: {error}", path.display())))
}
