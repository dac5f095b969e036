//! The set-up link, signing in and out, and what protects them.

use reqwest::Method;

use crate::tests::support::*;

const WRONG: &str = "not the right password";

async fn with_member(settings: &[(&str, &str)]) -> (World, TestApp, TestMember) {
    let world = World::new().await;
    let app = world.start(settings).await;
    let member = app.member("ann", "acme").await;
    (world, app, member)
}

async fn set_up(browser: &Browser, link: &str, [business, email, password]: [&str; 3]) -> Reply {
    let fields =
        [("token", token_of(link)), ("business", business), ("email", email), ("password", password)];
    browser.submit("/settings/join", &fields).await
}

async fn sign_in_from(app: &TestApp, forwarded_for: &str, email: &str, password: &str) -> u16 {
    let request = app.request(Method::POST, "/settings/sign-in").header("x-forwarded-for", forwarded_for);
    request.form(&[("email", email), ("password", password)]).fetch().await.status
}

#[tokio::test]
async fn a_set_up_link_makes_one_administrator_and_then_none_works() {
    let app = World::new().await.start(&[]).await;
    let link = async || app.staff().set_up_link().await.unwrap();
    let (first, second, browser) = (link().await.unwrap(), link().await.unwrap(), app.browser());
    assert_contains(browser.get(&first).await.expect(200).body, "first administrator");

    set_up(&browser, &first, ["Acme Ltd", " Ann@Example.com", PASSWORD]).await.expect(303);

    let me = browser.call("me", json!({})).await.json();
    assert_eq!([&me["email"], &me["tenant"]], ["ann@example.com", "acme-ltd"]);
    assert_eq!(me["is_admin"], true);
    for link in [first, second] {
        set_up(&app.browser(), &link, ["Other", "eve@example.com", PASSWORD]).await.expect(404);
    }
    assert_eq!(link().await, None);
}

#[tokio::test]
async fn bad_input_is_explained_and_leaves_the_set_up_link_unspent() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let (link, browser) = (app.staff().set_up_link().await.unwrap().unwrap(), app.browser());
    for (fields, why) in [
        (["Acme", "ann@example.com", "too short"], "12 to 256 characters"),
        (["Acme", "ann\0@example.com", PASSWORD], "not an email address"),
        (["!?", "ann@example.com", PASSWORD], "needs a name"),
    ] {
        assert_contains(set_up(&browser, &link, fields).await.expect(400).body, why);
    }
    assert_eq!(world.db.count("tenants").await, 0);
    set_up(&browser, &link, ["Acme", "ann@example.com", PASSWORD]).await.expect(303);
}

#[tokio::test]
async fn of_two_set_ups_at_once_one_succeeds() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let link = async || app.staff().set_up_link().await.unwrap().unwrap();
    let (first, second) = (link().await, link().await);
    let attempt = async |link, email| set_up(&app.browser(), link, ["Acme", email, PASSWORD]).await.status;
    let mut statuses = <[u16; 2]>::from(tokio::join!(
        attempt(&first, "ann@example.com"),
        attempt(&second, "eve@example.com")
    ));
    statuses.sort_unstable();
    assert_eq!((statuses, world.db.count("staff").await), ([303, 404], 1));
}

#[tokio::test]
async fn signing_in_leads_back_to_the_page_that_was_wanted_and_never_out_of_the_settings() {
    let (_world, app, member) = with_member(&[]).await;
    let browser = app.browser();
    let form = browser.get(browser.get("/settings/team?x=1").await.location()).await.expect(200);
    assert_contains(form.body, r#"name="next" value="/settings/team?x=1""#);
    for (next, end) in [
        ("/settings/team?x=1", "/settings/team?x=1"),
        ("https://other.invalid/settings", "/settings"),
        ("//other.invalid", "/settings"),
        ("/settings/..//other.invalid", "/settings"),
        ("/settings\r\nx: y", "/settings"),
    ] {
        let fields = [("email", " ANN@example.com"), ("password", PASSWORD), ("next", next)];
        assert_eq!(
            browser.submit("/settings/sign-in", &fields).await.expect(303).header("location"),
            Some(end)
        );
    }
    assert_contains(browser.get("/settings").await.expect(200).body, &member.email);
}

#[tokio::test]
async fn a_wrong_password_and_an_unknown_address_get_the_same_answer() {
    let (_world, app, member) = with_member(&[]).await;
    member.ask("invite-member", json!({ "email": "new@example.com", "tenant": "", "is_admin": false })).await;
    let browser = app.browser();
    for (email, password) in
        [("ann@example.com", WRONG), ("nobody@example.com", PASSWORD), ("new@example.com", ""), ("\0", WRONG)]
    {
        let page = browser.sign_in(email, password).await.expect(403);
        assert_contains(&page.body, "That email and password do not match");
        assert_lacks(&page.body, WRONG);
    }
    assert!(browser.cookie_values().is_empty());
}

#[tokio::test]
async fn five_wrong_passwords_stop_sign_in_on_every_replica_for_fifteen_minutes() {
    let (world, app, member) = with_member(&[]).await;
    for guess in 0..5 {
        // With no trusted proxy, this header is the guesser's own word.
        assert_eq!(sign_in_from(&app, &format!("192.0.2.{guess}"), &member.email, WRONG).await, 403);
    }
    let replica = world.start(&[]).await;
    world.clock.advance(MINUTE * 14);
    assert_contains(replica.browser().sign_in(&member.email, PASSWORD).await.expect(429).body, "15 minutes");
    world.clock.advance(MINUTE);
    for _ in 0..6 {
        replica.browser().sign_in(&member.email, PASSWORD).await.expect(303);
    }
}

#[tokio::test]
async fn parallel_guesses_all_count() {
    let (_world, app, member) = with_member(&[]).await;
    let guesses = (0..12).map(|_| sign_in_from(&app, "", &member.email, WRONG));
    let statuses = futures_util::future::join_all(guesses).await;
    let count = |wanted| statuses.iter().filter(|status| **status == wanted).count();
    assert_eq!((count(403), count(429)), (5, 7));
}

#[tokio::test]
async fn behind_a_proxy_a_guesser_is_stopped_and_the_owner_is_not() {
    let (_world, app, member) = with_member(&[("SHOPMOOR_TRUSTED_PROXIES", "1")]).await;
    for (guess, status) in [403, 403, 403, 403, 403, 429].into_iter().enumerate() {
        let one_subscriber = format!("192.0.2.{guess}, 2001:db8::{guess}");
        assert_eq!(sign_in_from(&app, &one_subscriber, &member.email, WRONG).await, status);
    }
    assert_eq!(sign_in_from(&app, "2001:db8:1::1", &member.email, PASSWORD).await, 303);
}

#[tokio::test]
async fn guessing_is_limited_across_accounts_and_across_addresses() {
    let (_world, app, member) = with_member(&[("SHOPMOOR_TRUSTED_PROXIES", "1")]).await;
    for guess in 1..=31 {
        let status = sign_in_from(&app, "198.51.100.1", &format!("{guess}@example.com"), WRONG).await;
        assert_eq!(status, if guess <= 30 { 403 } else { 429 });
    }
    for guess in 1..=51 {
        let status = sign_in_from(&app, &format!("192.0.2.{guess}"), &member.email, WRONG).await;
        assert_eq!(status, if guess <= 50 { 403 } else { 429 });
    }
}

#[tokio::test]
async fn a_session_ends_after_twelve_hours() {
    let (world, _app, member) = with_member(&[]).await;
    world.clock.advance(HOUR * 12 - SECOND);
    assert!(member.is_signed_in().await);
    world.clock.advance(SECOND);
    assert!(!member.is_signed_in().await);
    assert_eq!(member.get("/settings").await.location(), "/settings/sign-in");
}

#[tokio::test]
async fn signing_out_ends_that_session_on_the_server_and_no_other() {
    let (_world, app, member) = with_member(&[]).await;
    let (copy, elsewhere) = (member.copy(), app.browser());
    elsewhere.sign_in(&member.email, PASSWORD).await.expect(303);

    member.submit("/settings/sign-out", &[]).await.expect(303);

    assert!(member.cookie_values().is_empty());
    assert_eq!((copy.is_signed_in().await, elsewhere.is_signed_in().await), (false, true));
}

#[tokio::test]
async fn another_site_can_neither_submit_a_form_nor_call_a_function() {
    let (world, _app, member) = with_member(&[]).await;
    let link = member
        .ask("invite-member", json!({ "email": "new@example.com", "tenant": "", "is_admin": false }))
        .await;
    let form = [("email", member.email.as_str()), ("password", PASSWORD), ("token", token_of(&link))];
    for (name, value) in [
        ("sec-fetch-site", "cross-site"),
        ("sec-fetch-site", "same-site"),
        ("origin", "https://other.invalid"),
        ("origin", "null"),
    ] {
        let post = |path| member.request(Method::POST, path).header(name, value);
        for request in [
            post("/settings/sign-in").form(&form),
            post("/settings/join").form(&form),
            post("/settings/sign-out"),
            post("/api/staff/end-sessions").json(&json!({ "email": member.email })),
        ] {
            let reply = member.send(request).await.expect(403);
            assert_eq!(
                (reply.header("set-cookie"), reply.header("access-control-allow-origin")),
                (None, None)
            );
        }
    }
    member.get("/settings/sign-out").await.expect(405);
    member.get("/api/staff/me").await.expect(405);
    let own = member.request(Method::POST, "/api/staff/me").header("origin", &world.app_url);
    member.send(own.json(&json!({}))).await.expect(200);
}

#[tokio::test]
async fn over_https_the_cookie_is_for_this_host_alone_and_hidden_from_scripts() {
    let (_world, _app, member) = with_member(&[("SHOPIFY_APP_URL", "https://app.invalid")]).await;
    let reply = member.sign_in(&member.email, PASSWORD).await;
    for part in ["__Host-shopmoor-session=", "HttpOnly", "Secure", "SameSite=Lax", "Path=/"] {
        assert_contains(reply.header("set-cookie").unwrap(), part);
    }
    assert!(member.is_signed_in().await);
}

#[tokio::test]
async fn no_password_session_or_link_reaches_the_database_or_the_log() {
    let log = Log::capture();
    let (world, _app, member) = with_member(&[]).await;
    member.sign_in(&member.email, PASSWORD).await.expect(303);
    let links = [
        member
            .ask("invite-member", json!({ "email": "new@example.com", "tenant": "", "is_admin": false }))
            .await,
        member.ask("invite-shop", json!({ "shop": "a" })).await,
    ];
    member.begin_connecting("a").await;
    let mut secrets = member.cookie_values();
    for link in &links {
        member.get(link).await.expect(200);
        secrets.push(token_of(link).to_owned());
    }
    let kept = world.db.dump().await + &log.text();
    assert_contains(&kept, "$argon2id$");
    for secret in secrets.iter().map(String::as_str).chain([PASSWORD]) {
        assert!(!kept.contains(secret), "{secret} was kept");
    }
}
