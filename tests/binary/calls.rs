//! `token`, `graphql` and `rest`.

use std::{collections::HashSet, fs};

use serde_json::json;

use crate::harness::{SHOP, World, assert_mentions};

const NAME_QUERY: &str = "# Café\r\n{ shop { name } }\r\n";
const ORDERS_QUERY: &str = "query($first: Int!, $after: String, $search: String) { \
    orders(first: $first, after: $after, query: $search) { nodes { id } pageInfo { hasNextPage endCursor } } }";

async fn shop_with_orders(count: u32) -> World {
    let world = World::with_shops(&[SHOP]).await;
    world.shopify.act_with(SHOP, "seed-orders", json!({ "count": count })).await;
    world
}

#[tokio::test]
async fn token_prints_a_working_token_and_nothing_else() {
    let world = World::with_shops(&[SHOP]).await;

    let output = world.command("token test").ok().await;

    assert!(world.shopify.accepts(SHOP, output.stdout.strip_suffix('\n').unwrap()).await);
    assert_eq!(output.stderr, "");
    assert_eq!(world.shopify.count(SHOP, "refresh").await, 0);
}

#[tokio::test]
async fn token_renews_one_that_has_expired() {
    let world = World::with_shops(&[SHOP]).await;
    world.shopify.act(SHOP, "expire-access-tokens").await;
    world.database.execute("UPDATE shops SET access_expires_at = 1").await;

    let token = world.command("token test").ok().await.stdout;

    assert!(world.shopify.accepts(SHOP, token.trim()).await);
}

#[tokio::test]
async fn a_script_is_told_when_the_merchant_must_open_the_app_and_that_heals_it() {
    let world = World::with_shops(&[SHOP]).await;
    assert_mentions(&world.command("token stranger").fails().await.stderr, "is not connected");
    world.shopify.act(SHOP, "revoke-refresh-tokens").await;
    world.command("shops refresh test").fails().await;

    let output = world.command("token test").fails().await;
    assert_mentions(&output.stderr, "ask the merchant to open the app");
    assert_eq!(output.stdout, "");

    let server = world.serve().await;
    assert_eq!(server.open(SHOP, &world.shopify.id_token(SHOP).await).await.status, Some(200));
    world.assert_works(SHOP).await;
}

#[tokio::test]
async fn a_shop_may_be_typed_in_any_of_the_usual_ways() {
    let world = World::with_shops(&["my-shop.myshopify.com"]).await;

    for typed in [
        "My-Shop",
        "my-shop.myshopify.com",
        " https://my-shop.myshopify.com/admin ",
        "admin.shopify.com/store/my-shop/orders",
    ] {
        let shown = world.command("shops show --json").arg(typed).ok().await.json();
        assert_eq!(shown["shop"], "my-shop.myshopify.com");
    }
    assert_mentions(&world.command("token shop.invalid").fails().await.stderr, "Settings > Domains");
}

#[tokio::test]
async fn graphql_takes_its_query_from_an_argument_a_file_or_standard_input() {
    let world = World::with_shops(&[SHOP]).await;
    fs::write(world.folder().join("name.graphql"), NAME_QUERY).unwrap();

    for command in [
        world.command("graphql test").arg(NAME_QUERY),
        world.command("graphql test @name.graphql"),
        world.command("graphql test name.graphql"),
        world.command("graphql test --file name.graphql"),
        world.command("graphql test -").stdin(NAME_QUERY),
        world.command("graphql test").stdin(NAME_QUERY),
    ] {
        assert_eq!(command.ok().await.json()["data"]["shop"]["name"], "Test Shop");
    }
}

#[tokio::test]
async fn graphql_reads_text_as_windows_saves_it() {
    let world = World::with_shops(&[SHOP]).await;
    let marked = format!("\u{feff}{NAME_QUERY}");

    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        fs::write(world.folder().join("name.graphql"), &bytes).unwrap();
        for command in
            [world.command("graphql test @name.graphql"), world.command("graphql test").stdin(bytes)]
        {
            assert_eq!(command.ok().await.json()["data"]["shop"]["name"], "Test Shop");
        }
    }
}

#[tokio::test]
async fn graphql_sends_variables() {
    let world = shop_with_orders(5).await;
    fs::write(world.folder().join("variables.json"), r#"{"first": 3}"#).unwrap();

    for (flags, orders) in [
        (r#"--variables {"first":2}"#, 2),
        ("--variables @variables.json", 3),
        ("--variables @variables.json --var search=status:cancelled", 0),
    ] {
        let reply = world.command(&format!("graphql test {flags}")).arg(ORDERS_QUERY).ok().await.json();
        assert_eq!(reply["data"]["orders"]["nodes"].as_array().unwrap().len(), orders, "{flags}");
    }
}

#[tokio::test]
async fn graphql_prints_each_page_on_a_line() {
    let world = shop_with_orders(25).await;

    let command = world.command(r#"graphql test --paginate --variables {"first":10}"#).arg(ORDERS_QUERY);
    let pages = command.ok().await.json_lines();

    let orders = pages.iter().flat_map(|page| page["data"]["orders"]["nodes"].as_array().unwrap());
    assert_eq!((pages.len(), orders.collect::<HashSet<_>>().len()), (3, 25));
}

#[tokio::test]
async fn graphql_errors_are_printed_and_fail_the_command() {
    let world = World::with_shops(&[SHOP]).await;

    let output = world.command("graphql test {shop{nonsense}}").fails().await;
    assert_mentions(output.json()["errors"][0]["message"].as_str().unwrap(), "nonsense");
    assert_mentions(&output.stderr, "nonsense");

    let partial = json!({ "data": { "shop": { "name": "Half" } }, "errors": [{ "message": "No access" }] });
    world.shopify.add_fault(json!({ "on": "admin", "body": partial.to_string() })).await;
    assert_eq!(world.command("graphql test {shop{name}}").fails().await.json(), partial);
}

#[tokio::test]
async fn input_that_cannot_be_used_is_named_and_nothing_is_sent() {
    let world = World::with_shops(&[SHOP]).await;
    let sent = world.shopify.report(SHOP).await["counts"].take();

    for (line, fault) in [
        ("graphql test @missing.graphql", "missing.graphql"),
        ("graphql test", "query"),
        ("graphql test {shop{name}} --variables {first}", "--variables must be JSON"),
        ("graphql test {shop{name}} --var first", "NAME=TEXT"),
        ("graphql test {shop{name}} --paginate", "$after"),
        ("rest test PUT shop.json --data {note}", "--data must be JSON"),
        ("rest test POST orders.json --paginate", "GET only"),
    ] {
        assert_mentions(&world.command(line).fails().await.stderr, fault);
    }
    assert_eq!(world.shopify.report(SHOP).await["counts"], sent);
}

#[tokio::test]
async fn rest_reads_writes_and_pages() {
    let world = shop_with_orders(5).await;
    world.shopify.act_with(SHOP, "grant-scopes", json!({ "scopes": ["write_orders"] })).await;
    assert_eq!(world.command("rest test get shop.json").ok().await.json()["shop"]["name"], "Test Shop");

    let pages =
        world.command("rest test GET orders.json?status=any&limit=2 --paginate").ok().await.json_lines();
    let sizes: Vec<_> = pages.iter().map(|page| page["orders"].as_array().unwrap().len()).collect();
    assert_eq!(sizes, [2, 2, 1]);

    // The id is above 2^53, so this finds the order only if every digit was kept.
    let put = world.command(&format!("rest test PUT orders/{}.json --data -", pages[0]["orders"][0]["id"]));
    let changed = put.stdin(r#"{"order": {"note": "Fragile"}}"#).ok().await.json();
    assert_eq!(changed["order"]["note"], "Fragile");

    assert_mentions(&world.command("rest test GET orders/1.json").fails().await.stderr, "404");
}
