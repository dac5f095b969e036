//! The administrators' audit log, and the console that writes to it.

use crate::tests::support::*;

/// Oldest first.
async fn entries(admin: &TestMember, area: &str) -> Vec<String> {
    let page = admin.call("audit", json!({ "area": area, "page": 1 })).await.expect(200).json();
    let line = |entry: &Value| format!("{}: {}", entry[1].as_str().unwrap(), entry[0].as_str().unwrap());
    page["items"].as_array().unwrap().iter().rev().map(line).collect()
}

async fn console(member: &TestMember, query: &str, variables: &str, can_write: bool) -> Reply {
    member
        .call(
            "console",
            json!({ "shop": "a", "query": query, "variables": variables, "can_write": can_write }),
        )
        .await
}

#[tokio::test]
async fn sign_ins_and_changes_to_staff_keys_apps_and_endpoints_are_logged_without_a_secret() {
    let linked = Linked::new().await;
    let (app, admin) = (&linked.app, linked.app.administrator().await);
    app.browser().sign_in(&admin.email, "not the password").await.expect(403);
    app.browser().sign_in("hunter2@typed.here", PASSWORD).await.expect(403);
    assert_eq!(
        entries(&admin, "sign-ins").await,
        [
            "staff admin@example.com: Signed in with a password, from 127.0.0.1",
            "visitor at 127.0.0.1: Refused: a wrong password for admin@example.com",
            "visitor at 127.0.0.1: Refused: a wrong password for an unknown account",
        ]
    );

    let (bob, before) = (|| json!({ "email": "bob@example.com" }), entries(&admin, "staff").await.len());
    let link = admin
        .ask("invite-member", json!({ "email": "bob@example.com", "tenant": "acme", "is_admin": true }))
        .await;
    for function in ["end-sessions", "reset-member", "remove-member"] {
        admin.call(function, bob()).await.expect(200);
    }
    let done = [
        "Invited bob@example.com as an administrator",
        "Ended the sessions of bob@example.com",
        "Reset the sign-in of bob@example.com",
        "Removed bob@example.com",
    ];
    assert_eq!(
        entries(&admin, "staff").await[before..],
        done.map(|what| format!("staff admin@example.com: {what}"))
    );

    let key =
        admin.ask("create-api-key", json!({ "name": "ERP", "tenant": "acme", "can_write": false })).await;
    let id = linked.world.db.number("SELECT id FROM api_keys WHERE name = 'ERP'").await;
    admin.call("revoke-api-key", json!({ "id": id })).await.expect(200);
    let second = SecondApp::added_to(app).await;
    let (.., secret) = linked.endpoint(&[]).await;
    for (area, what) in
        [("keys", "Revoked the read-only key ERP"), ("apps", "Added the app Bolt"), ("endpoints", "API key")]
    {
        assert_contains(entries(&admin, area).await.pop().unwrap(), what);
    }
    let all = entries(&admin, "").await.join("\n");
    for hidden in [token_of(&link), &key, &second.secret, &secret, PASSWORD, "hunter2"] {
        assert_lacks(&all, hidden);
    }
    // A member's own list of changes stays one of endpoints.
    let page = app.member("ann", "acme").await.call("endpoints", json!({ "tenant": "" })).await.json();
    assert_eq!(page["changes"].as_array().unwrap().len(), 1);
}

#[tokio::test]
async fn the_console_reads_until_it_is_switched_keeps_a_keys_policy_and_logs_each_request() {
    let Linked { app, shop, .. } = &Linked::new().await;
    let (admin, ann) = (app.administrator().await, app.member("ann", "acme").await);
    let search = "query($q: String) { orders(first: 1, query: $q) { nodes { id } } }";
    assert_contains(
        console(&ann, search, r#"{"q": "status:open"}"#, false).await.expect(200).json(),
        "nodes",
    );
    assert_contains(console(&ann, search, "[1]", false).await.expect(400).body, "a JSON object");

    let (calls, fulfil) = (admin_calls(shop).await, &format!("mutation {{ {FULFIL} }}"));
    assert_contains(console(&ann, fulfil, "", false).await.expect(403).body, "Allow changes");
    for can_write in [false, true] {
        let uninstall = console(&ann, "mutation { appUninstall { app { id } } }", "", can_write).await;
        assert_contains(uninstall.expect(403).body, "acts on the app itself");
    }
    console(&ann, "{ oops", "", true).await.expect(400);
    assert_eq!(admin_calls(shop).await, calls);
    console(&ann, fulfil, "", true).await.expect(200);

    let log = entries(&admin, "console").await;
    assert_eq!(log[0], "staff ann@example.com: Ran a query on a.myshopify.com: orders, nodes, id");
    assert_eq!(log.iter().filter(|entry| entry.contains("Was refused")).count(), 4);
    assert_contains(&log[5], "Ran a mutation on a.myshopify.com: fulfillmentCreate");
    assert_eq!(
        ann.call("shop", json!({ "shop": "a" })).await.json()["changes_by_keys"][0]["actor"],
        "staff ann@example.com"
    );
}
