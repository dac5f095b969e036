//! `keys …`, and running with the wrong one.

use crate::harness::{Command, KEY, OTHER_SHOP, SHOP, Server, World, assert_mentions};

const CURRENT: &str = "SHOPIFY_TOKEN_ENCRYPTION_KEY";
const OLD: &str = "SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS";

async fn generate() -> String {
    let folder = tempfile::tempdir().unwrap();
    Command::new(folder.path(), "keys generate").ok().await.stdout.trim().to_owned()
}

#[tokio::test]
async fn each_generated_key_is_new_and_needs_no_settings() {
    let key = generate().await;

    assert_eq!(hex::decode(&key).unwrap().len(), 32);
    assert_ne!(key, generate().await);
}

#[tokio::test]
async fn the_key_changes_while_a_replica_keeps_serving() {
    let (world, new) = (World::with_shops(&[SHOP, OTHER_SHOP]).await, generate().await);
    let not_yet_switched = Server::start(world.command("serve").env(OLD, &new)).await;
    let rotate = || world.command("keys rotate").env(CURRENT, &new).env(OLD, KEY);

    let first = rotate().ok().await;
    assert_mentions(&first.stderr, "Re-encrypted 4 secrets");
    assert_mentions(&first.stderr, "may now be removed");

    // It reads under the new key, and writes this refresh under the old.
    world.shopify.act(SHOP, "expire-access-tokens").await;
    not_yet_switched.call("/api/shop", &world.shopify.id_token(SHOP).await).await.ok();
    assert_mentions(&rotate().ok().await.stderr, "Re-encrypted 2 secrets");

    world.command("shops refresh --all").env(CURRENT, &new).ok().await;
}

#[tokio::test]
async fn a_wrong_key_is_a_clear_error_and_destroys_nothing() {
    let (world, wrong) = (World::with_shops(&[SHOP]).await, generate().await);

    for line in ["serve", "token test", "shops refresh --all", "shops validate test", "keys rotate"] {
        assert_mentions(&world.command(line).env(CURRENT, &wrong).fails().await.stderr, OLD);
    }

    assert_eq!(world.events(SHOP).await, ["installed"]);
    world.command("shops refresh test").ok().await;
    world.assert_works(SHOP).await;
}

#[tokio::test]
async fn a_command_with_a_wrong_key_seals_nothing_that_the_servers_could_not_read() {
    let (world, wrong) = (World::with_shops(&[SHOP]).await, generate().await);
    world.shopify.install(OTHER_SHOP).await;
    let token = world.shopify.token(OTHER_SHOP, "static-token").await;

    let connect = world.command("shops connect other --token-stdin").stdin(token);
    assert_mentions(&connect.env(CURRENT, &wrong).fails().await.stderr, OLD);

    world.serve().await;
}

#[tokio::test]
async fn shops_can_be_listed_and_disconnected_when_the_key_is_lost() {
    let (world, new) = (World::with_shops(&[SHOP]).await, generate().await);

    for line in ["shops list", "shops show test", "shops disconnect test --yes"] {
        world.command(line).env(CURRENT, &new).ok().await;
    }

    Server::start(world.command("serve").env(CURRENT, &new)).await;
}

#[tokio::test]
async fn rotating_names_a_damaged_secret_and_says_to_keep_the_old_key() {
    let (world, new) = (World::with_shops(&[SHOP, OTHER_SHOP]).await, generate().await);
    let damage =
        format!("UPDATE tokens SET ciphertext = substr(ciphertext, 1, 20) WHERE shop = '{OTHER_SHOP}'");
    world.database.execute(&damage).await;

    let output = world.command("keys rotate").env(CURRENT, &new).env(OLD, KEY).fails().await;

    assert_mentions(&output.stderr, "other.myshopify.com: a stored secret is damaged");
    assert_mentions(&output.stderr, "2 secrets are still under an old key, so keep it");
}

#[tokio::test]
async fn forgetting_a_lost_key_needs_a_yes_and_the_merchants_next_open_reconnects() {
    let (world, new) = (World::with_shops(&[SHOP]).await, generate().await);
    let command = |line| world.command(line).env(CURRENT, &new);
    assert_mentions(&command("keys forget").fails().await.stderr, "--yes");
    world.assert_works(SHOP).await;

    assert_mentions(&command("keys forget --yes").ok().await.stderr, "open the app: 1.");

    assert_eq!(world.database.count("tokens").await, 0);
    assert_eq!(world.show(SHOP).await["status"], "invalid");
    let server = Server::start(command("serve")).await;
    server.call("/api/shop", &world.shopify.id_token(SHOP).await).await.ok();
    assert_eq!(world.events(SHOP).await, ["installed", "invalidated", "reconnected"]);
}

#[tokio::test]
async fn forgetting_spares_the_tokens_under_an_old_key_that_is_still_set() {
    let (world, new) = (World::with_shops(&[SHOP]).await, generate().await);

    let output = world.command("keys forget --yes").env(CURRENT, &new).env(OLD, KEY).ok().await;

    assert_mentions(&output.stderr, "open the app: 0.");
    world.assert_works(SHOP).await;
}
