//! Staff see what failed, and retry it.

use crate::tests::support::*;

async fn activity(member: &TestMember, page: u32) -> Value {
    member.call("activity", json!({ "shop": "a", "page": page })).await.expect(200).json()
}

async fn break_details(shop: &TestShop) {
    shop.fault(json!({ "on": "admin", "operation": "ShopInfo", "status": 500, "times": 0 })).await;
}

#[tokio::test]
async fn a_delivery_that_keeps_failing_holds_up_no_other_and_staff_can_retry_it() {
    let (world, app, shop) = connected().await;
    break_details(&shop).await;
    app.witness(&shop, "rename", json!({ "name": "Renamed", "webhook": true })).await;
    app.witness(&shop, "new-order", json!({})).await;
    retry(&world, &app, 16).await;
    assert_eq!(app.delivery_states(&shop).await, ["waiting", "done"]);
    retry(&world, &app, 1).await;
    let admin = app.administrator().await;
    let failed = activity(&admin, 1).await["failed_deliveries"][0].take();
    assert_eq!((&failed["name"], &failed["can_retry"]), (&json!("shop/update"), &json!(true)));
    assert_contains(&failed["note"], "500");

    world.clear_faults().await;
    let again = json!({ "shop": "a", "id": failed["id"] });
    admin.call("retry-delivery", again.clone()).await.expect(200);
    app.work().await;

    assert_eq!(app.record(&shop).await.details.unwrap().name, "Renamed");
    assert_eq!(column(&activity(&admin, 1).await["deliveries"]["items"], "state"), ["Handled", "Handled"]);
    admin.call("retry-delivery", again).await.expect(404);
}

#[tokio::test]
async fn a_job_that_failed_for_good_is_shown_and_staff_can_retry_it() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    app.open(&shop).await.expect(200);
    break_details(&shop).await;
    retry(&world, &app, 18).await;
    let admin = app.administrator().await;
    let jobs = activity(&admin, 1).await["failed_jobs"].take();
    let job = jobs.as_array().unwrap().iter().find(|job| job["name"] == "set-up-shop").unwrap();
    assert_eq!(job["state"], "Failed");

    world.clear_faults().await;
    admin.call("retry-job", json!({ "shop": "a", "id": job["id"] })).await.expect(200);
    app.work().await;

    assert_eq!(app.record(&shop).await.details.unwrap().name, "A");
    assert_lacks(&activity(&admin, 1).await["failed_jobs"], "set-up-shop");
}

#[tokio::test]
async fn deliveries_are_listed_newest_first_a_page_at_a_time() {
    let (_world, app, shop) = connected().await;
    for n in 1..=26 {
        let hook = Hook::new(&shop, "orders/delete", json!({ "id": n }));
        Hook { id: format!("hook-{n}"), ..hook }.send(&app).await.expect(200);
    }
    let admin = app.administrator().await;
    let first = activity(&admin, 1).await["deliveries"].take();
    assert_eq!((&first["items"][0]["reference"], &first["has_more"]), (&json!("hook-26"), &json!(true)));
    assert_eq!(column(&activity(&admin, 2).await["deliveries"]["items"], "reference"), ["hook-1"]);
}
