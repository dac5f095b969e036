//! Which language each answer is in.

use super::locale;
use crate::tests::support::*;

async fn call(app: &TestApp, shop: &TestShop, language: &str, path: &str, arguments: Value) -> Reply {
    let request = app.request(Method::POST, path).bearer_auth(shop.id_token().await).json(&arguments);
    request.header("accept-language", language).fetch().await
}

#[tokio::test]
async fn the_admins_locale_beats_the_browsers_and_stays_on_every_link() {
    let (_world, app, shop) = connected().await;
    let load = async |query: &str| {
        let address = format!("/connection?embedded=1&id_token={}{query}", shop.id_token().await);
        app.get(&address).header("accept-language", "fr").fetch().await.expect(200)
    };
    let german = load("&locale=de-AT").await;
    assert_eq!(german.attribute("lang").unwrap(), "de-AT");
    assert_contains(&german.body, &locale("de").say("status-connected-text"));
    assert!(german.link("Bestellungen").ends_with("&locale=de-AT"));
    for english in ["Connected", "Check now", "read_orders", "write_merchant"] {
        assert_lacks(&german.body, english);
    }
    assert_eq!(load("&locale=pt-BR").await.attribute("lang").unwrap(), "en");
    assert_eq!(load("").await.attribute("lang").unwrap(), "fr");
}

#[tokio::test]
async fn a_bounce_keeps_the_language_and_begins_the_download() {
    let (_world, app, shop) = connected().await;
    let sent = app.load(&shop, "/orders?locale=ja", "stale").await;
    let bounce = app.get(sent.location()).fetch().await.expect(200);
    assert_contains(&bounce.body, &locale("ja").say("page-reconnecting"));
    assert_contains(bounce.attribute("data-target").unwrap(), "&locale=ja");
    let labels = format!("/labels/{}/ja", locale("ja").labels().digest);
    assert_contains(&bounce.body, &format!("<link rel=\"prefetch\" crossorigin href=\"{labels}\">"));

    let file = app.get(&labels).fetch().await.expect(200);
    assert_eq!(
        (file.body.as_str(), file.header("cache-control").unwrap().ends_with("immutable")),
        (locale("ja").labels().text.as_str(), true)
    );
    assert_eq!(
        app.get("/labels/older/ja").fetch().await.expect(200).header("cache-control"),
        Some("no-store")
    );
    app.get("/labels/any/xx").fetch().await.expect(404);
}

#[tokio::test]
async fn errors_reach_a_merchant_in_their_language_with_the_cause_apart() {
    let (_world, app, shop) = connected().await;
    let said =
        |reply: Reply, id: &str| assert_eq!(reply.json()["message"], locale("es").say(id), "{reply:?}");
    said(
        call(&app, &shop, "es", "/api/order", json!({ "id": "x" })).await.expect(404),
        "error-no-such-order",
    );
    said(call(&app, &shop, "es", "/api/order", json!([])).await.expect(400), "error-bad-input");
    said(call(&app, &shop, "es", "/api/nothing", json!({})).await.expect(404), "error-not-found");
    said(call(&app, &shop, "es", "/api/plan/cancel", json!({})).await.expect(404), "error-no-plans");

    let refused =
        app.get("/api/connection").bearer_auth("forged").header("accept-language", "es").fetch().await;
    assert_contains(&refused.json()["detail"], "The ID token is invalid");
    said(refused.expect(401), "error-sign-in");

    shop.fault(json!({ "on": "admin", "status": 503, "times": 0 })).await;
    said(call(&app, &shop, "es", "/api/connection/check", json!({})).await.expect(503), "error-unreachable");

    for (address, id) in
        [("/invitation?token=x", "error-invitation-spent"), ("/nowhere", "ui-not-found-text")]
    {
        let page = app.get(address).header("accept-language", "es").fetch().await.expect(404);
        assert_contains(page.body, &locale("es").say(id));
    }
}

#[tokio::test]
async fn staff_and_services_get_english_whatever_they_ask_for() {
    let Linked { app, service, .. } = &Linked::new().await;
    let ann = app.member("ann", "acme").await;
    for (address, words) in
        [("/settings/shops/a/orders?locale=de", "Search by order number"), ("/nowhere", "Page not found")]
    {
        let page = ann.send(ann.request(Method::GET, address).header("accept-language", "de")).await;
        assert_eq!(page.attribute("lang").unwrap(), "en");
        assert_contains(page.body, words);
    }
    let refusal = service.request(Method::GET, "shops/b").header("accept-language", "de").fetch().await;
    assert_contains(refusal.expect(404).body, "is not connected");
}

#[tokio::test]
async fn the_app_proxy_speaks_the_language_of_its_link_or_of_the_customers_browser() {
    let (world, app, shop) = connected().await;
    app.deliver(&shop, "orders/create", order_body(11, json!({}))).await;
    let visit = async |query: &str| {
        let address = format!("{}/{}/apps/shopmoor?as_customer=7{query}", world.sandbox_url, shop.domain);
        world.http.get(address).header("accept-language", "fr-CA").fetch().await.expect(200).body
    };
    for (query, tag) in [("", "fr"), ("&locale=ja", "ja")] {
        let page = visit(query).await;
        assert_contains(&page, &locale(tag).say("proxy-title"));
        assert_contains(&page, &locale(tag).progress("unfulfilled").0);
        assert_lacks(&page, "Placed");
    }
}

#[tokio::test]
async fn a_name_stays_text_inside_a_message() {
    let Linked { world, app, shop, .. } = &Linked::new().await;
    world.db.execute("UPDATE tenants SET name = '<b>{ $when }</b>' WHERE id = 'acme'").await;
    let page = app.open(shop).await.expect(200).body;
    assert_contains(&page, "&lt;b&gt;{ $when }&lt;/b&gt;</h2>");
    assert_lacks(&page, "<b>{");
}
