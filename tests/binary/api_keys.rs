//! `api-keys …`

use serde_json::json;

use crate::harness::{SHOP, World, assert_keeps_secret, assert_mentions};

async fn create(world: &World, arguments: &str) -> String {
    let output = world.command(&format!("api-keys create {arguments}")).ok().await;
    assert_mentions(&output.stderr, "cannot be shown again");
    output.stdout.strip_suffix('\n').unwrap().to_owned()
}

#[tokio::test]
async fn a_printed_key_works_on_a_running_server_until_it_is_revoked() {
    let world = World::with_shops(&[SHOP]).await;
    let server = world.serve().await;

    let key = create(&world, &format!("Warehouse --tenant {SHOP}")).await;

    assert_eq!(server.call("/v1/shops/test/rest/shop.json", &key).await.ok()["shop"]["name"], "Test Shop");
    let listed = world.command("api-keys list --json").ok().await.json();
    assert!(listed[0]["last_used_at"].is_string(), "{listed}");
    let revoke = format!("api-keys revoke {}", listed[0]["id"]);
    assert_mentions(&world.command(&revoke).fails().await.stderr, "--yes");
    server.call("/v1/shops", &key).await.ok();

    world.command(&revoke).arg("--yes").ok().await;

    assert_eq!(server.call("/v1/shops", &key).await.status, Some(401));
    assert_eq!(world.command("api-keys list --json").ok().await.json(), json!([]));
}

#[tokio::test]
async fn the_list_gives_each_keys_tenant_and_access_and_never_the_key() {
    let world = World::new().await;
    for tenant in ["acme", "bolt"] {
        world.command("tenants create").arg(tenant).ok().await;
    }
    let keys =
        [create(&world, "Reports --tenant acme").await, create(&world, "Stock --tenant bolt --write").await];

    let table = world.command("api-keys list").ok().await.stdout;
    let bolts = world.command("api-keys list --tenant bolt --json").ok().await;

    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|row| row.split_whitespace().collect()).collect();
    let summary: Vec<_> = rows.iter().map(|row| [row[1], row[2], row[4]]).collect();
    assert_eq!(summary, [["Reports", "acme", "read-only"], ["Stock", "bolt", "read-write"]]);
    assert_eq!((bolts.json().as_array().unwrap().len(), &bolts.json()[0]["name"]), (1, &json!("Stock")));
    let stored = world.database.contents().await;
    for key in &keys {
        for (place, text) in [("the table", &table), ("the JSON", &bolts.stdout), ("the database", &stored)] {
            assert_keeps_secret(place, text, key);
        }
    }
}

#[tokio::test]
async fn an_unknown_tenant_or_key_is_an_error_that_prints_no_key() {
    let world = World::new().await;
    for (line, advice) in [
        ("create Stock --tenant nowhere", "see the list of tenants"),
        ("list --tenant nowhere", "see the list of tenants"),
        ("revoke 7 --yes", "see the list of keys"),
    ] {
        let output = world.command(&format!("api-keys {line}")).fails().await;
        assert_mentions(&output.stderr, advice);
        assert_eq!(output.stdout, "");
    }
    assert_eq!(world.database.count("api_keys").await, 0);
}
