//! A hundred shops through a year of Shopify's bad days.
//!
//! The seed fixes what merchants do and when the app restarts. Which request meets which fault
//! also depends on the order in which the worker's tasks run.

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::tests::support::*;

const SHOPS: usize = 100;
const FORTNIGHTS: usize = 27;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Uninstalled,
    Installed,
    /// Installed and since opened, so the app owes it a working connection.
    Opened,
}

/// About three requests in ten fail, half of them after Shopify has done the work.
async fn make_unreliable(world: &World) {
    for fault in [
        json!({ "on": "any", "times": 0, "rate": 0.1, "apply": true, "drop": true }),
        json!({ "on": "any", "times": 0, "rate": 0.08, "apply": true, "status": 520 }),
        json!({ "on": "any", "times": 0, "rate": 0.15, "status": 503 }),
    ] {
        world.fault(fault).await;
    }
}

/// The merchant reloads for as long as Shopify fails on every try.
async fn open(app: &TestApp, shop: &TestShop) {
    for _ in 0..10 {
        if app.open(shop).await.status == 200 && app.record(shop).await.last_failure.is_none() {
            return;
        }
    }
    panic!("{} cannot be opened", shop.domain);
}

async fn live_a_fortnight(app: &TestApp, shop: &TestShop, stage: Stage, roll: u8) -> Stage {
    match (stage, roll) {
        (Stage::Opened, 0..3) => {
            shop.act("uninstall", json!({ "webhook": false })).await;
            Stage::Uninstalled
        }
        (Stage::Opened, 3..5) => {
            shop.reinstall_unheard().await;
            open(app, shop).await;
            Stage::Opened
        }
        (Stage::Uninstalled, 0..40) => {
            shop.act("install", json!({})).await;
            Stage::Installed
        }
        (Stage::Installed, 0..50) | (Stage::Opened, 5..7) => {
            open(app, shop).await;
            Stage::Opened
        }
        (Stage::Opened, 7..15) => {
            use {AdminError::Token, TokenError::Unreachable};
            let outcome = app.query(shop).await;
            let excusable = matches!(outcome, Err(Token(Unreachable(_)) | AdminError::Unreachable { .. }));
            assert!(outcome.is_ok() || excusable, "{}: {outcome:?}", shop.domain);
            stage
        }
        _ => stage,
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn after_a_bad_year_every_installed_and_opened_shop_works() {
    let (world, mut dice) = (World::new().await, StdRng::seed_from_u64(2027));
    let (mut app, mut shops) = (world.start(&[]).await, Vec::new());
    make_unreliable(&world).await;
    for n in 0..SHOPS {
        let shop = world.shop(&format!("shop-{n}")).await;
        open(&app, &shop).await;
        shops.push((shop, Stage::Opened));
    }
    for fortnight in 0..FORTNIGHTS {
        world.clock.advance(DAY * 14);
        for (shop, stage) in &mut shops {
            *stage = live_a_fortnight(&app, shop, *stage, dice.random_range(0..100)).await;
        }
        if dice.random_bool(0.3) {
            app.stop().await;
            app = world.start(&[]).await;
        }
        if fortnight % 10 == 5 {
            world.fault(json!({ "on": "any", "times": 0, "seconds": 120, "status": 500 })).await;
        }
        // The daily checks, then their retries.
        for _ in 0..3 {
            app.work().await;
            world.clock.advance(MINUTE);
        }
        let unwell = world.db.texts("SELECT domain FROM shops WHERE status <> 'active'").await;
        for (shop, _) in shops.iter().filter(|(_, stage)| *stage == Stage::Opened) {
            assert!(
                !unwell.contains(&shop.to_string()),
                "fortnight {fortnight}: {:?}",
                app.record(shop).await
            );
        }
    }

    world.clear_faults().await;
    for (shop, stage) in &shops {
        let expected =
            if *stage == Stage::Opened { Ok(()) } else { shop.error(TokenError::NeedsReauthorization) };
        assert_eq!(app.query(shop).await, expected, "{} is {stage:?}", shop.domain);
    }
    assert_eq!(world.db.count("shops WHERE status = 'revoked'").await, 0);
    assert_eq!(world.db.count("jobs WHERE dead_at IS NOT NULL").await, 0);
    assert!(world.db.count("audit_log WHERE event = 'reconnected'").await > 50, "the year was too quiet");
}
