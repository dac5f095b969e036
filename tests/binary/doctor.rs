//! `doctor`

use std::{fs, time::SystemTime};

use axum::Router;
use jiff::{Timestamp, fmt::rfc2822::DateTimePrinter};
use serde_json::json;
use tokio::net::TcpListener;

use crate::{
    harness::{CLIENT_ID, CLIENT_SECRET, Command, KEY, OTHER_SHOP, SHOP, World, assert_mentions},
    import::{OldApp, Session},
};

/// A true fault of the tests' own PostgreSQL, which only the whole server could be rid of.
const NO_FSYNC: &str = "database: fsync is off";

/// The project's own file, as it is once linked to the tests' app.
fn linked_toml() -> String {
    include_str!("../../shopify.app.toml")
        .replace("client_id = \"\"", &format!("client_id = \"{CLIENT_ID}\""))
        .replace("https://shopmoor.example.com", "http://127.0.0.1:0")
}

/// Expects one fault for each area and advice, in order, and a failure if there is any. Gives what was printed.
pub async fn assert_finds(doctor: Command, expected: &[(&str, &str)]) -> String {
    let mut process = doctor.spawn();
    let (status, output) = (process.ended().await, process.output());
    let mut faults: Vec<_> = output.stdout.lines().filter_map(|line| line.strip_prefix("FAULT  ")).collect();
    assert_eq!(status.code(), Some(i32::from(!faults.is_empty())));
    assert_eq!(output.stderr.contains(&format!("shopmoor: {} fault", faults.len())), !faults.is_empty());
    faults.retain(|fault| !fault.starts_with(NO_FSYNC));
    assert_eq!(faults.len(), expected.len(), "{}", output.stdout);
    for (fault, (area, advice)) in faults.iter().zip(expected) {
        assert!(fault.starts_with(&format!("{area}: ")), "{fault}");
        assert_mentions(fault, advice);
    }
    output.stdout + &output.stderr
}

/// A Shopify whose clock is this many seconds ahead.
async fn shopify_ahead_by(seconds: i64) -> String {
    let date = move || async move {
        let now = Timestamp::try_from(SystemTime::now()).unwrap().as_second();
        let theirs = Timestamp::from_second(now + seconds).unwrap();
        [("date", DateTimePrinter::new().timestamp_to_rfc9110_string(&theirs).unwrap())]
    };
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, Router::new().fallback(date)).into_future());
    url
}

/// The address of a server that hangs up on everyone.
async fn broken_server() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap().to_string();
    tokio::spawn(async move { while listener.accept().await.is_ok() {} });
    address
}

#[tokio::test]
async fn a_healthy_installation_passes_every_check_and_no_secret_is_printed() {
    let world = World::with_shops(&[SHOP, OTHER_SHOP]).await;
    world.command("shops disconnect other --yes").ok().await;
    fs::write(world.folder().join("shopify.app.toml"), linked_toml()).unwrap();

    let printed = assert_finds(world.command("doctor"), &[]).await;

    for area in [
        "settings",
        "shopify.app.toml",
        "clock",
        "migrations",
        "keys",
        SHOP,
        "app",
        "protected customer data",
        "credentials",
    ] {
        assert_mentions(&printed, &format!("ok     {area}: "));
    }
    let is_unsafe = world.database.is_postgres() && world.database.texts("SHOW fsync").await == ["off"];
    assert_mentions(&printed, if is_unsafe { NO_FSYNC } else { "ok     database: " });
    assert!(!printed.contains(OTHER_SHOP), "{printed}");
    for secret in world.shopify.issued(SHOP).await.iter().map(String::as_str).chain([CLIENT_SECRET, KEY]) {
        assert!(!printed.contains(secret), "{printed}");
    }
}

#[tokio::test]
async fn every_bad_setting_is_a_fault() {
    let world = World::new().await;
    let doctor =
        world.command("doctor").env("SHOPIFY_API_SECRET", "").env("SHOPIFY_TOKEN_ENCRYPTION_KEY", "");
    assert_finds(doctor, &[("settings", "Dev Dashboard"), ("settings", "`shopmoor keys generate`")]).await;
}

#[tokio::test]
async fn each_difference_between_the_toml_and_the_settings_is_a_fault() {
    let world = World::new().await;
    for (right, wrong, advice) in [
        (CLIENT_ID, "another", "client_id differs from SHOPIFY_API_KEY"),
        ("application_url = \"http:", "application_url = \"https:", "differs from SHOPIFY_APP_URL"),
        ("\"read_orders,", "\"", "scopes differs from SHOPIFY_SCOPES"),
        ("\"read_customers\",", "", "differs from SHOPIFY_OPTIONAL_SCOPES"),
        ("[access_scopes]", "[access_scopes]\nuse_legacy_install_flow = true", "SHOPMOOR_LEGACY_INSTALL"),
        ("api_version = \"20", "api_version = \"19", "differs from SHOPIFY_API_VERSION"),
        ("embedded = true", "embedded = false", "embedded is not true"),
        ("/oauth/callback", "/callback", "redirect_urls lacks http://127.0.0.1:0/shopify/oauth/callback"),
        (
            "uri = \"/",
            "uri = \"https://other.invalid/",
            "the webhook uri https://other.invalid/shopify/webhooks",
        ),
        ("http://127.0.0.1:0/shopify/proxy", "https://other.invalid/shopify/proxy", "the url of [app_proxy]"),
        (",write_app_proxy", "", "scopes lacks write_app_proxy"),
        (", \"shop/redact\"", "", "run `shopify app deploy`"),
    ] {
        fs::write(world.folder().join("shopify.app.toml"), linked_toml().replace(right, wrong)).unwrap();
        assert_finds(world.command("doctor"), &[("shopify.app.toml", advice)]).await;
    }
}

#[tokio::test]
async fn a_clock_that_is_wrong_or_cannot_be_compared_is_a_fault() {
    let world = World::new().await;
    for (shopify, advice) in [
        (shopify_ahead_by(120).await, "s behind Shopify's, which makes ID tokens fail: turn on NTP"),
        (shopify_ahead_by(-120).await, "s ahead of Shopify's, which makes ID tokens fail: turn on NTP"),
        (format!("http://{}", broken_server().await), "allow outgoing HTTPS"),
    ] {
        assert_finds(world.command("doctor").env("SHOPMOOR_SHOPIFY_URL", &shopify), &[("clock", advice)])
            .await;
    }
}

#[tokio::test]
async fn a_database_that_does_not_answer_is_a_fault() {
    let world = World::new().await;
    let url = format!("postgres://shopmoor@{}/shopmoor", broken_server().await);
    assert_finds(world.command("doctor").env("DATABASE_URL", &url), &[("database", "Check DATABASE_URL")])
        .await;
}

#[tokio::test]
async fn a_database_that_could_lose_a_token_is_a_fault() {
    let world = World::new().await;
    world.command("shops list").ok().await;
    let advice = if world.database.is_postgres() {
        let name = world.database.texts("SELECT CAST(current_database() AS TEXT)").await.remove(0);
        world.database.execute(&format!("ALTER DATABASE {name} SET synchronous_commit = off")).await;
        "synchronous_commit is off, so a crash can lose a rotated token: turn it on"
    } else {
        // This leaves the index's page belonging to nothing.
        let damage =
            "PRAGMA writable_schema = ON; DELETE FROM sqlite_schema WHERE name = 'api_keys_by_tenant'";
        world.database.execute(damage).await;
        "restore it from a backup"
    };
    assert_finds(world.command("doctor"), &[("database", advice)]).await;
}

#[tokio::test]
async fn a_missing_sqlite_file_is_named_and_not_created() {
    let world = World::new().await;
    let output = world.command("doctor").env("DATABASE_URL", "sqlite://mistyped/shops.db").ok().await;
    assert_mentions(&output.stdout, "mistyped/shops.db does not exist");
    assert!(!world.folder().join("mistyped").exists());
}

#[tokio::test]
async fn an_older_schema_is_left_as_it_is_and_a_newer_one_is_a_fault() {
    let world = World::new().await;
    world.command("shops list").ok().await;
    let versions = world.database.count("_sqlx_migrations").await;
    world.database.execute(&format!("DELETE FROM _sqlx_migrations WHERE version = {versions}")).await;

    assert_mentions(
        &assert_finds(world.command("doctor"), &[]).await,
        "1 to go, which the next `shopmoor serve`",
    );
    assert_eq!(world.database.count("_sqlx_migrations").await, versions - 1);

    world.database.execute("UPDATE _sqlx_migrations SET version = 9999 WHERE version = 1").await;
    assert_finds(world.command("doctor"), &[("migrations", "run the newer Shopmoor")]).await;
}

#[tokio::test]
async fn a_lost_encryption_key_is_a_fault_and_an_old_one_a_note() {
    let world = World::with_shops(&[SHOP]).await;
    let doctor = || world.command("doctor").env("SHOPIFY_TOKEN_ENCRYPTION_KEY", &"5a".repeat(32));
    assert_finds(doctor(), &[("keys", "put that key back")]).await;
    let printed = assert_finds(doctor().env("SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS", KEY), &[]).await;
    assert_mentions(&printed, "`shopmoor keys rotate`");
}

#[tokio::test]
async fn each_shops_fault_is_named_and_stops_no_other_check() {
    let shops = ["a", "b", "c", "d"].map(|name| format!("{name}.myshopify.com"));
    let [refused, frozen, narrowed, stuck] = shops.each_ref().map(String::as_str);
    let world = World::with_shops(&[refused, frozen, narrowed, stuck]).await;
    world.shopify.act_with(refused, "uninstall", json!({ "webhook": false })).await;
    world.shopify.act_with(frozen, "set-state", json!({ "state": "frozen" })).await;
    world.shopify.act_with(narrowed, "set-scopes", json!({ "scopes": ["read_orders"] })).await;
    let job = format!("(SELECT MIN(id) FROM jobs WHERE shop = '{stuck}')");
    world
        .database
        .execute(&format!("UPDATE jobs SET last_error = 'no luck', dead_at = 1 WHERE id = {job}"))
        .await;
    let delivery = format!(
        "INSERT INTO deliveries (shop, webhook_id, topic, state, note, received_at, triggered_at, run_at, expires_at, key_id)
         SELECT '{stuck}', '1', 'shop/update', 'failed', 'no luck', 1, 1, 0, 9000000000000, MIN(key_id) FROM tokens"
    );
    world.database.execute(&delivery).await;
    world.shopify.install(SHOP).await;
    let old = OldApp::with(&world, &[Session::non_expiring(&world, SHOP).await]).await;
    old.import(&world).ok().await;

    let expected = [
        (refused, "ask the merchant to open the app"),
        (frozen, "resumes by itself"),
        (narrowed, "has not granted write_merchant_managed_fulfillment_orders: ask the merchant"),
        (stuck, "(no luck): mend that, then retry it at"),
        (stuck, "a delivery of shop/update failed (no luck): mend that"),
        (SHOP, "run `shopmoor shops migrate`"),
    ];
    assert_finds(world.command("doctor"), &expected).await;
}

#[tokio::test]
async fn a_misspelt_setting_is_a_fault() {
    let world = World::new().await;
    let doctor = world.command("doctor").env("SHOPMOOR_TRUSTED_PROXY", "1");
    assert_finds(doctor, &[("settings", "rename it to SHOPMOOR_TRUSTED_PROXIES")]).await;
}

#[tokio::test]
async fn a_wrong_client_secret_is_a_fault_and_checking_it_changes_no_token() {
    let world = World::new().await;
    world.shopify.install(SHOP).await;
    let wrong = |line| world.command(line).env("SHOPIFY_API_SECRET", "mistyped");
    let fault = [("credentials", "SHOPIFY_API_SECRET")];
    assert_mentions(&assert_finds(wrong("doctor"), &[]).await, "name one with --shop");
    assert_finds(wrong("doctor --shop test"), &fault).await;

    let server = world.serve().await;
    world.connect(&server, SHOP).await;
    server.stop().await;
    let tokens = world.shopify.issued(SHOP).await;
    assert_finds(wrong("doctor"), &fault).await;
    assert_finds(world.command("doctor"), &[]).await;
    assert_eq!(world.shopify.issued(SHOP).await, tokens);
}

#[tokio::test]
async fn an_empty_toml_and_one_without_optional_scopes_are_no_fault() {
    let world = World::new().await;
    for toml in [String::new(), "# Nothing\n".to_owned(), linked_toml().replace("optional_scopes", "# ")] {
        fs::write(world.folder().join("shopify.app.toml"), toml).unwrap();
        let printed = assert_finds(world.command("doctor").env("SHOPIFY_OPTIONAL_SCOPES", ""), &[]).await;
        assert_mentions(&printed, "ok     shopify.app.toml");
    }
}

#[tokio::test]
async fn network_access_is_needed_of_a_public_app_alone() {
    let world = World::new().await;
    fs::write(world.folder().join("shopify.app.toml"), linked_toml().replace("allowed_sources", "# "))
        .unwrap();
    assert_mentions(&assert_finds(world.command("doctor"), &[]).await, "[network_access]");
    let public = world.command("doctor").env("SHOPMOOR_APP_STORE", "true");
    assert_finds(public, &[("shopify.app.toml", "[network_access]")]).await;
}

#[tokio::test]
async fn what_is_set_in_the_dashboard_is_checked_where_it_can_be_and_named_where_not() {
    let world = World::with_shops(&[SHOP]).await;
    let printed = assert_finds(world.command("doctor"), &[]).await;
    for unchecked in ["IP allowlist", "bulk operations"] {
        assert_mentions(&printed, &format!("note   {unchecked}: "));
    }

    world.shopify.change_app(json!({ "distribution": "custom", "protected_data_approved": false })).await;
    let expected = [("app", "cannot charge"), ("protected customer data", "Ask for protected customer data")];
    assert_finds(world.command("doctor").env("SHOPMOOR_PLAN_PRICE", "5"), &expected).await;

    world.shopify.change_app(json!({ "ip_allowlist": ["203.0.113.7"] })).await;
    assert_finds(world.command("doctor"), &[(SHOP, "IP allowlist")]).await;
}

#[tokio::test]
async fn plans_that_shopify_may_refuse_or_hide_are_named() {
    let world = World::with_shops(&[SHOP]).await;
    let plan = |interval| {
        format!(
            "[[plan]]\nhandle = '{interval}'\nname = '{interval}'\nprice = '9'\ninterval = '{interval}'\n\
             usage = {{ cap = '50', terms = 'For each label' }}\n"
        )
    };
    std::fs::write(world.folder().join("plans.toml"), plan("monthly") + &plan("annual")).unwrap();
    let with_plans = world.command("doctor").env("SHOPMOOR_PLANS", "plans.toml");
    assert_finds(with_plans, &[("plans", "annual is annual and charges usage")]).await;

    let single = || world.command("doctor").env("SHOPMOOR_PLAN_PRICE", "5");
    assert!(!assert_finds(single(), &[]).await.contains("plans: "));
    let printed = assert_finds(single().env("SHOPMOOR_PLAN_CURRENCY", "EUR"), &[]).await;
    assert_mentions(&printed, "note   plans: default is in EUR");

    let hosted = || world.command("doctor").env("SHOPMOOR_HOSTED_PRICING", "my-app");
    assert!(!assert_finds(hosted(), &[]).await.contains("plans: "));
    let printed = assert_finds(hosted().env("SHOPMOOR_REQUIRE_PLAN", "true"), &[]).await;
    assert_mentions(&printed, "note   plans: if the Admin API does not show hosted plans");
}

#[tokio::test]
async fn a_closed_port_or_socket_is_named_with_its_cause() {
    let world = World::new().await;
    // Bound, so that it is nobody else's, but not listening.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let port = socket.local_addr().unwrap().port();
    let folder = world.folder().display();
    for (url, cause) in [
        (
            format!("postgres://user:hunter2@127.0.0.1:{port}/db"),
            format!("127.0.0.1, port {port} (Connection refused"),
        ),
        (format!("postgres://user:hunter2@/db?host={folder}"), format!("{folder}, port 5432 (No such file")),
    ] {
        let printed =
            assert_finds(world.command("doctor").env("DATABASE_URL", &url), &[("database", &cause)]).await;
        assert!(!printed.contains("hunter2"), "{printed}");
        assert_mentions(&world.command("serve").env("DATABASE_URL", &url).fails().await.stderr, &cause);
    }
}

#[tokio::test]
async fn a_read_only_postgres_is_the_one_fault_and_nothing_is_tried_on_it() {
    let world = World::with_shops(&[SHOP]).await;
    if !world.database.is_postgres() {
        return;
    }
    world.shopify.act(SHOP, "expire-access-tokens").await;
    let url = format!(
        "{}?options=-c%20default_transaction_read_only%3Don",
        world.database.url.split('?').next().unwrap()
    );

    let printed =
        assert_finds(world.command("doctor").env("DATABASE_URL", &url), &[("database", "read-only")]).await;

    assert_mentions(&printed, "ok     keys: ");
    assert_eq!(world.shopify.count(SHOP, "refresh").await, 0);
}

#[tokio::test]
async fn a_postgres_role_that_could_not_migrate_is_a_fault() {
    let world = World::new().await;
    if !world.database.is_postgres() {
        return;
    }
    world.database.execute("REVOKE CREATE ON SCHEMA public FROM PUBLIC").await;
    // A role that every server has, and that owns nothing.
    let url = format!("{}?options=-c%20role%3Dpg_monitor", world.database.url.split('?').next().unwrap());
    assert_finds(world.command("doctor").env("DATABASE_URL", &url), &[("database", "may not create tables")])
        .await;
}

#[tokio::test]
async fn a_provider_of_single_sign_on_is_tried_even_before_there_is_a_database() {
    let (world, provider) = (World::new().await, TcpListener::bind("127.0.0.1:0").await.unwrap());
    let issuer = format!("http://{}", provider.local_addr().unwrap());
    let server = tokio::spawn(async { axum::serve(provider, Router::new()).await });
    let doctor = || world.command("doctor").env("SHOPMOOR_OIDC_ISSUER", &issuer);
    let unset = [
        ("settings", "SHOPMOOR_OIDC_CLIENT_ID is not set"),
        ("settings", "SHOPMOOR_OIDC_CLIENT_SECRET is not set"),
    ];
    assert_finds(doctor(), &unset).await;
    let whole = doctor().env("SHOPMOOR_OIDC_CLIENT_ID", "moor").env("SHOPMOOR_OIDC_CLIENT_SECRET", "hush");
    assert_finds(whole, &[("single sign-on", "answered 404 when asked for its discovery document")]).await;
    server.abort();
}
