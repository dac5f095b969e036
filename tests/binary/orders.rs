//! `orders backfill`

use serde_json::json;

use crate::harness::{OTHER_SHOP, SHOP, World, assert_mentions};

async fn seed(world: &World, shop: &str, count: u32) {
    world.shopify.act_with(shop, "seed-orders", json!({ "count": count })).await;
}

async fn stored(world: &World, shop: &str) -> u64 {
    world.database.count(&format!("orders WHERE shop = '{shop}'")).await
}

#[tokio::test]
async fn one_shop_is_backfilled_past_the_paging_limit_and_again_without_doubles() {
    let world = World::with_shops(&[SHOP, OTHER_SHOP]).await;
    seed(&world, SHOP, 130).await;
    seed(&world, OTHER_SHOP, 1).await;
    world.shopify.change_app(json!({ "paging_limit": 100 })).await;
    for _ in 0..2 {
        assert_eq!(world.command("orders backfill test").ok().await.stdout, format!("{SHOP} backfilled\n"));
        assert_eq!((stored(&world, SHOP).await, stored(&world, OTHER_SHOP).await), (130, 0));
    }
}

#[tokio::test]
async fn a_tenants_backfill_takes_its_active_shops_and_one_failure_stops_no_other() {
    let shops = [SHOP, OTHER_SHOP, "gone.myshopify.com", "outsider.myshopify.com"];
    let world = World::with_shops(&shops).await;
    world.command("tenants create Acme").ok().await;
    for shop in shops {
        seed(&world, shop, 2).await;
    }
    for shop in &shops[..3] {
        world.command(&format!("tenants move {shop} acme")).ok().await;
    }
    world.command("shops disconnect gone --yes").ok().await;
    world.shopify.add_fault(json!({ "on": "admin", "shop": OTHER_SHOP, "status": 400 })).await;

    assert_mentions(
        &world.command("orders backfill --tenant acme").fails().await.stderr,
        "1 of 2 shops failed",
    );
    assert_eq!((stored(&world, SHOP).await, world.database.count("orders").await), (2, 2));

    world.command("orders backfill --tenant acme").ok().await;
    assert_eq!((stored(&world, OTHER_SHOP).await, world.database.count("orders").await), (2, 4));
}

#[tokio::test]
async fn an_unknown_shop_or_tenant_is_named_in_the_error() {
    let world = World::new().await;
    assert_mentions(&world.command("orders backfill test").fails().await.stderr, SHOP);
    assert_mentions(&world.command("orders backfill --tenant nowhere").fails().await.stderr, "nowhere");
}
