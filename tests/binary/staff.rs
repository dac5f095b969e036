//! `staff …`, and the first start's set-up link.

use serde_json::json;

use crate::harness::{Server, World, assert_mentions};

const EMAIL: &str = "ann@example.com";
const PASSWORD: &str = "a long enough password";

/// The session's cookie, if the link works.
async fn join(server: &Server, link: &str) -> Option<String> {
    let token = link.trim().split_once("/settings/join?token=").unwrap().1;
    let fields = [("token", token), ("business", "Acme"), ("email", EMAIL), ("password", PASSWORD)];
    server.submit("/settings/join", &fields).await
}

async fn sign_in(server: &Server) -> Option<String> {
    server.submit("/settings/sign-in", &[("email", EMAIL), ("password", PASSWORD)]).await
}

/// A running server, and the cookie of a member whom the command line invited.
async fn with_member() -> (World, Server, String) {
    let world = World::new().await;
    world.command("tenants create Acme").ok().await;
    let link = world.command("staff invite ann@example.com --tenant acme").ok().await.stdout;
    let server = world.serve().await;
    let cookie = join(&server, &link).await.unwrap();
    assert!(server.is_signed_in(&cookie).await);
    (world, server, cookie)
}

#[tokio::test]
async fn the_first_start_prints_a_set_up_link_that_works_once_and_later_starts_print_none() {
    let world = World::new().await;
    let mut server = world.serve().await;
    let link = server.process.word_after("it works once:\n  ").await;

    let cookie = join(&server, &link).await.unwrap();

    assert_eq!(join(&server, &link).await, None);
    assert_eq!(world.command("staff list --json").ok().await.json()[0]["is_admin"], true);
    server.stop().await;
    let restarted = world.serve().await;
    assert!(restarted.is_signed_in(&cookie).await);
    let output = restarted.stop().await;
    assert!(!(output.stdout + &output.stderr).contains("/settings/join"));
}

#[tokio::test]
async fn the_list_gives_each_members_tenant_and_role_and_nothing_of_a_password() {
    let (world, _server, _cookie) = with_member().await;
    world.command("tenants create Bolt").ok().await;
    world.command("staff invite bob@example.com --tenant bolt --admin").ok().await;

    let mut listed = world.command("staff list --tenant acme --json").ok().await.json();
    listed[0].as_object_mut().unwrap().remove("id");
    let ann = json!({ "email": EMAIL, "tenant": "acme", "tenant_name": "Acme", "is_admin": false, "has_password": true, "has_second_factor": false, "has_sso": false });
    assert_eq!(listed, json!([ann]));
    let table = world.command("staff list").ok().await.stdout;
    assert_mentions(
        &table.split_whitespace().collect::<Vec<_>>().join(" "),
        "bob@example.com bolt administrator not chosen yet",
    );
}

#[tokio::test]
async fn signing_a_member_out_ends_their_session_and_keeps_their_password() {
    let (world, server, cookie) = with_member().await;
    world.command("staff sign-out ann@example.com").ok().await;
    assert!(!server.is_signed_in(&cookie).await);
    assert!(sign_in(&server).await.is_some());
}

#[tokio::test]
async fn a_reset_ends_the_password_and_prints_a_link_to_choose_another() {
    let (world, server, cookie) = with_member().await;
    let link = world.command("staff reset ann@example.com").ok().await.stdout;
    assert_eq!((server.is_signed_in(&cookie).await, sign_in(&server).await), (false, None));
    assert!(server.is_signed_in(&join(&server, &link).await.unwrap()).await);
}

#[tokio::test]
async fn removing_needs_a_yes_and_then_ends_the_account() {
    let (world, server, cookie) = with_member().await;
    assert_mentions(&world.command("staff remove ann@example.com").fails().await.stderr, "--yes");
    assert!(server.is_signed_in(&cookie).await);

    world.command("staff remove ann@example.com --yes").ok().await;

    assert_eq!((server.is_signed_in(&cookie).await, sign_in(&server).await), (false, None));
}

#[tokio::test]
async fn an_unknown_member_or_tenant_and_a_taken_address_are_errors_that_print_no_link() {
    let (world, _server, _cookie) = with_member().await;
    for (line, why) in [
        ("staff invite ann@example.com --tenant acme", "already has an account"),
        ("staff invite bob@example.com --tenant nowhere", "no tenant with the id nowhere"),
        ("staff invite bob --tenant acme", "not an email address"),
        ("staff list --tenant nowhere", "no tenant with the id nowhere"),
        ("staff reset bob@example.com", "not among the staff"),
        ("staff sign-out bob@example.com", "not among the staff"),
        ("staff remove bob@example.com --yes", "not among the staff"),
    ] {
        let output = world.command(line).fails().await;
        assert_mentions(&output.stderr, why);
        assert_eq!(output.stdout, "");
    }
}
