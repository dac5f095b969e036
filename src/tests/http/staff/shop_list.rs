//! Searching, filtering and paging the shops in the settings.

use crate::{config::DEFAULT_SCOPES, tests::support::*};

/// The shops' short names on one page, and whether more follow. `changes` go over an unfiltered listing.
async fn list(member: &TestMember, changes: Value) -> (Vec<String>, bool) {
    let mut listing = json!({ "text": "", "status": "", "tenant": "", "page": 1 });
    listing.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    let page = member.call("shops", json!({ "listing": listing })).await.expect(200).json();
    let name = |item: &Value| item["connection"]["shop"].as_str().unwrap().replace(".myshopify.com", "");
    (page["items"].as_array().unwrap().iter().map(name).collect(), page["has_more"] == true)
}

#[tokio::test]
async fn shops_that_need_attention_come_first_and_each_status_has_a_filter() {
    let app = World::new().await.start(&[]).await;
    let member = app.member("ann", "acme").await;
    let check = async |name| member.call("check-shop", json!({ "shop": name })).await;
    app.connect_in("a", "acme").await;
    member.ask("disconnect-shop", json!({ "shop": "a", "uninstall": false })).await;
    app.connect_in("b", "acme").await;
    app.connect_in("c", "acme").await.set_state("frozen").await;
    check("c").await.expect(409);
    app.connect_in("d", "acme").await.act("set-scopes", json!({ "scopes": ["read_orders"] })).await;
    check("d").await.expect(200);
    app.connect_in("e", "acme").await.reinstall_unheard().await;
    check("e").await.expect(409);

    for (status, names) in [
        ("", "edcba"),
        ("unknown", "edcba"),
        ("attention", "edc"),
        ("invalid", "e"),
        ("missing-scopes", "d"),
        ("paused", "c"),
        ("healthy", "b"),
        ("revoked", "a"),
    ] {
        assert_eq!(list(&member, json!({ "status": status })).await.0.concat(), names, "{status}");
    }
}

#[tokio::test]
async fn a_scope_added_to_the_settings_puts_shops_among_those_that_lack_one() {
    let (world, app, _shop) = connected().await;
    app.stop().await;
    let app = world.start(&[("SHOPIFY_SCOPES", &format!("{DEFAULT_SCOPES},read_products"))]).await;
    app.work().await;
    assert_eq!(list(&app.administrator().await, json!({ "status": "missing-scopes" })).await.0, ["a"]);
}

#[tokio::test]
async fn a_search_finds_a_name_a_domain_or_a_pasted_address_and_has_no_wildcards() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    for (shop, name) in [("tea", "100% Leaves"), ("green_tea", "Éclair House")] {
        app.open(&world.shop_with(shop, json!({ "name": name })).await).await.expect(200);
    }
    app.work().await;
    let admin = app.administrator().await;
    for (text, found) in [
        (" TEA\0", &["green_tea", "tea"][..]),
        ("leaves", &["tea"]),
        ("Éclair", &["green_tea"]),
        ("éCLAIR H", &["green_tea"]),
        ("n_tea.myshopify.com", &["green_tea"]),
        ("https://admin.shopify.com/store/green_tea/orders", &["green_tea"]),
        ("%", &["tea"]),
        ("_", &["green_tea"]),
        ("!", &[]),
        ("' OR ''='", &[]),
    ] {
        assert_eq!(list(&admin, json!({ "text": text })).await.0, found, "{text}");
    }
}

#[tokio::test]
async fn a_renamed_shop_is_found_by_its_new_name_alone() {
    let (_world, app, shop) = connected().await;
    let admin = app.administrator().await;
    let long = format!("Oak {}", "and Ash ".repeat(20));
    for name in ["Willow Works", long.trim()] {
        app.witness(&shop, "rename", json!({ "name": name, "webhook": true })).await;
        assert_eq!(list(&admin, json!({ "text": name })).await.0, ["a"], "{name}");
    }
    assert_eq!(list(&admin, json!({ "text": "willow" })).await.0, [""; 0]);
}

#[tokio::test]
async fn only_an_administrator_chooses_whose_shops_to_list() {
    let (_world, app, _shop) = connected().await;
    app.connect_in("b", "acme").await;
    app.connect_in("c", "bolt").await;
    let (admin, member) = (app.administrator().await, app.member("ann", "acme").await);
    assert_eq!(list(&admin, json!({})).await.0, ["a", "b", "c"]);
    assert_eq!(list(&admin, json!({ "tenant": "bolt" })).await.0, ["c"]);
    assert_eq!(list(&member, json!({ "tenant": "bolt" })).await.0, ["b"]);
    assert_eq!(list(&member, json!({ "text": "c.my" })).await.0, [""; 0]);
}

#[tokio::test]
async fn ten_thousand_shops_come_in_pages_of_twenty_five() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let member = app.member("ann", "acme").await;
    let seed =
        "WITH RECURSIVE numbers (n) AS (SELECT 10000 UNION ALL SELECT n + 1 FROM numbers WHERE n < 19999)
        INSERT INTO shops (domain, tenant, status, status_since, version, installed_at)
        SELECT n || '.myshopify.com', 'acme', 'active', 0, 1, 0 FROM numbers";
    world.db.execute(seed).await;
    let index = "WITH starts (n) AS (VALUES (1), (2), (3), (4), (5))
        INSERT INTO shop_terms (shop, term) SELECT domain, SUBSTR(domain, n) FROM shops, starts";
    world.db.execute(index).await;

    let from = |first: u32| (first..first + 25).map(|n| n.to_string()).collect::<Vec<_>>();
    for (page, expected) in [
        (0, (from(10_000), true)),
        (2, (from(10_025), true)),
        (400, (from(19_975), false)),
        (401, (Vec::new(), false)),
        (u32::MAX, (Vec::new(), false)),
    ] {
        assert_eq!(list(&member, json!({ "page": page })).await, expected);
    }
    // Both a text that few shops have and one that many have.
    assert_eq!(list(&member, json!({ "text": "123" })).await.0[..3], ["10123", "11123", "11230"]);
    assert_eq!(list(&member, json!({ "text": "9" })).await.0[..3], ["10009", "10019", "10029"]);
    assert_eq!(list(&app.administrator().await, json!({ "text": "9" })).await.0[0], "10009");
    assert_eq!(list(&app.member("bob", "bolt").await, json!({ "text": "9" })).await.0, [""; 0]);
    let page = member.get("/settings/shops?q=199&page=2").await.expect(200);
    assert_contains(page.body, "/settings/shops?q=199&amp;page=3");
}

#[tokio::test]
async fn a_search_answers_before_the_databases_statistics_cover_a_tenants_shops() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let seed = async |tenant: &str, count: u32| {
        let seed = format!(
            "INSERT INTO tenants (id, name, created_at) VALUES ('{tenant}', '{tenant}', 0);
             WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {count})
             INSERT INTO shops (domain, tenant, status, status_since, version, installed_at)
             SELECT '{tenant}-' || n || '.myshopify.com', '{tenant}', 'active', 0, 1, 0 FROM numbers;
             INSERT INTO shop_terms (shop, term) SELECT domain, domain FROM shops WHERE tenant = '{tenant}'"
        );
        world.db.execute(&seed).await;
    };
    seed("oak", 1000).await;
    world.db.execute("ANALYZE shops; ANALYZE shop_terms").await;
    seed("pine", 15_000).await;
    seed("yew", 15_000).await;
    let admin = app.administrator().await;
    assert_eq!(list(&admin, json!({ "tenant": "pine", "text": "yew" })).await, (vec![], false));
    let (found, has_more) = list(&admin, json!({ "tenant": "yew", "text": "yew" })).await;
    assert_eq!((found.len(), has_more), (25, true));
}
