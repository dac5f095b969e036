//! Opening the database.

use futures_util::future::join_all;

use super::support::*;
use crate::store::Store;

#[tokio::test(flavor = "multi_thread")]
async fn replicas_that_start_together_on_an_empty_database_all_come_up() {
    for _ in 0..5 {
        let world = World::new().await;
        for opened in join_all((0..4).map(|_| Store::open(&world.db.url))).await {
            opened.unwrap().close().await;
        }
    }
}

#[tokio::test]
async fn a_database_from_a_newer_version_is_refused_with_advice() {
    let (world, _app, _) = connected().await;
    world.db.execute("UPDATE _sqlx_migrations SET version = 9999 WHERE version = 1").await;
    assert_contains(world.builder(&[]).open().await.err().unwrap(), "run the newer Shopmoor");
}

#[tokio::test]
async fn an_in_memory_database_is_refused() {
    assert_contains(Store::open("sqlite::memory:").await.err().unwrap(), "would lose every shop");
}

#[cfg(unix)]
#[tokio::test]
async fn a_missing_sqlite_file_is_created_with_its_folder_for_this_user_alone() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("new folder/shops.db");
    Store::open(&format!("sqlite://{}", file.display())).await.unwrap().close().await;
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}
