//! A merchant's reads may use a record from a moment ago, and must never outlive a revocation by a second.

use crate::tests::support::*;

async fn reported_status(app: &TestApp, shop: &TestShop) -> Value {
    app.call("/api/connection", &shop.id_token().await).await.expect(200).json()["status"].clone()
}

#[tokio::test]
async fn this_replicas_disconnect_shows_at_once() {
    let (_world, app, shop) = connected().await;
    assert_eq!(reported_status(&app, &shop).await, "active");
    app.connections.disconnect(&shop, false).await.unwrap();
    assert_eq!(reported_status(&app, &shop).await, "revoked");
}

#[tokio::test]
async fn another_replicas_disconnect_shows_within_a_second_and_stops_calls_at_once() {
    let (world, app, shop) = connected().await;
    assert_eq!(reported_status(&app, &shop).await, "active");
    world.start(&[]).await.connections.disconnect(&shop, false).await.unwrap();
    app.call("/api/shop", &shop.id_token().await).await.expect(403);
    world.clock.advance(SECOND / 2);
    assert_eq!(reported_status(&app, &shop).await, "revoked");
    app.load(&shop, "/orders", &shop.id_token().await).await.expect(403);
}

#[tokio::test]
async fn a_recent_record_spares_no_request_its_verification() {
    let (_world, app, shop) = connected().await;
    assert_eq!(reported_status(&app, &shop).await, "active");
    app.get("/api/connection").fetch().await.expect(401);
    app.call("/api/connection", &format!("{}x", shop.id_token().await)).await.expect(401);
}
