//! The browser tests scan the QR code, and make their codes with another library.

use totp_rs::{Builder, Secret, Totp};

use crate::{keys, staff::Reach, tests::support::*};

const PAGE: &str = "/settings/second-factor";
const NEW_KEY: &str = "ffeeddccbbaa99887766554433221100ffeeddccbbaa99887766554433221100";

pub(super) struct Authenticator {
    totp: Totp,
    recovery_codes: Vec<String>,
}

fn value_after(page: &Reply, mark: &str) -> String {
    page.body.split_once(mark).unwrap().1.split('"').next().unwrap().to_owned()
}

fn recovery_codes(page: &Reply) -> Vec<String> {
    page.body.split("<li><code>").skip(1).map(|rest| rest.split('<').next().unwrap().to_owned()).collect()
}

impl Authenticator {
    /// Gives the form's hidden offer too.
    async fn scan(browser: &Browser) -> (Self, String) {
        let page = browser.get(PAGE).await.expect(200);
        let secret = Secret::try_from_base32(value_after(&page, "readonly value=\"")).unwrap();
        let totp = Builder::new().with_secret(secret).build().unwrap();
        (Self { totp, recovery_codes: Vec::new() }, value_after(&page, "name=\"offer\" value=\""))
    }

    pub(super) async fn enrol(world: &World, browser: &Browser) -> Self {
        let (app, offer) = Self::scan(browser).await;
        let shown =
            browser.submit(PAGE, &[("offer", &offer), ("code", &app.code(world, 0))]).await.expect(200);
        world.clock.advance(MINUTE * 2);
        Self { recovery_codes: recovery_codes(&shown), ..app }
    }

    pub(super) fn code(&self, world: &World, seconds_ahead: i64) -> String {
        self.totp.generate((world.clock.now().as_second() + seconds_ahead).unsigned_abs()).to_string()
    }
}

impl Browser {
    pub(super) async fn give_code(&self, code: &str) -> Reply {
        self.submit("/settings/sign-in/code", &[("code", code)]).await
    }
}

async fn halfway(app: &TestApp) -> Browser {
    let browser = app.browser();
    let reply = browser.sign_in("ann@example.com", PASSWORD).await.expect(303);
    assert_eq!(reply.header("location"), Some("/settings/sign-in/code"));
    browser
}

async fn enrolled() -> (World, TestApp, TestMember, Authenticator) {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let ann = app.member("ann", "acme").await;
    let authenticator = Authenticator::enrol(&world, &ann).await;
    (world, app, ann, authenticator)
}

#[tokio::test]
async fn a_password_alone_opens_nothing_and_the_code_starts_a_new_session() {
    let (world, app, _, authenticator) = enrolled().await;
    let browser = halfway(&app).await;
    let thief = browser.copy();
    assert!(!browser.is_signed_in().await);
    for page in ["/settings", PAGE] {
        assert!(browser.get(page).await.location().starts_with("/settings/sign-in"));
    }
    let code = authenticator.code(&world, 0);
    browser.give_code(&format!(" {} {} ", &code[..3], &code[3..])).await.expect(303);
    assert_eq!((browser.is_signed_in().await, thief.is_signed_in().await), (true, false));

    let slow = halfway(&app).await;
    world.clock.advance(MINUTE * 10);
    assert_contains(slow.give_code(&authenticator.code(&world, 0)).await.expect(403).body, "sign in again");
}

#[tokio::test]
async fn a_code_works_once_and_only_near_its_time() {
    let (world, app, _, authenticator) = enrolled().await;
    let tried =
        async |seconds| halfway(&app).await.give_code(&authenticator.code(&world, seconds)).await.status;
    assert_eq!([tried(-60).await, tried(60).await, tried(-30).await], [403, 403, 303]);
    assert_eq!([tried(-30).await, tried(30).await, tried(0).await], [403, 303, 403]);

    world.clock.advance(MINUTE * 2);
    let (one, other, code) = (halfway(&app).await, halfway(&app).await, authenticator.code(&world, 0));
    let (first, second) = tokio::join!(one.give_code(&code), other.give_code(&code));
    assert_eq!(first.status + second.status, 303 + 403);
}

#[tokio::test]
async fn guesses_are_counted_for_the_account_and_a_right_password_buys_no_more() {
    let (world, app, _, authenticator) = enrolled().await;
    for _ in 0..4 {
        for _ in 0..5 {
            halfway(&app).await.give_code("000000").await.expect(403);
        }
        assert_contains(
            halfway(&app).await.give_code(&authenticator.code(&world, 0)).await.expect(429).body,
            "15 minutes",
        );
        world.clock.advance(MINUTE * 15);
    }
    assert_contains(
        halfway(&app).await.give_code(&authenticator.code(&world, 0)).await.expect(429).body,
        "a day",
    );

    for guess in ["", "99999999999", "１２３４５６", "\0"] {
        halfway(&app).await.give_code(guess).await.expect(403);
    }
    halfway(&app).await.give_code(&authenticator.recovery_codes[0]).await.expect(303);
    halfway(&app).await.give_code(&authenticator.code(&world, 0)).await.expect(303);
}

#[tokio::test]
async fn no_sign_in_that_is_under_way_slips_past_an_enrolment() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let (ann, thief) = (app.member("ann", "acme").await, app.browser());
    let (authenticator, offer) = Authenticator::scan(&ann).await;
    let code = authenticator.code(&world, 0);
    let enrol = async {
        // The guess is counted just before the slow check of the password.
        until("the sign-in began", async || world.db.count("sign_in_attempts").await == 3).await;
        ann.submit(PAGE, &[("offer", &offer), ("code", &code)]).await.expect(200);
    };
    tokio::join!(thief.sign_in(&ann.email, PASSWORD), enrol);
    assert!(!thief.is_signed_in().await);
}

#[tokio::test]
async fn a_recovery_code_works_once_and_new_ones_end_the_old() {
    let (world, app, ann, Authenticator { recovery_codes: old, .. }) = enrolled().await;
    assert_eq!(old.len(), 10);
    halfway(&app).await.give_code(&old[0].to_uppercase()).await.expect(303);
    halfway(&app).await.give_code(&old[0]).await.expect(403);
    assert_contains(ann.get(PAGE).await.body, "left: 9");

    let new = recovery_codes(&ann.submit(PAGE, &[("action", "renew"), ("code", &old[1])]).await.expect(200));
    halfway(&app).await.give_code(&old[2]).await.expect(403);
    halfway(&app).await.give_code(&new[0]).await.expect(303);
    assert_lacks(world.db.dump().await, &new[1].replace('-', ""));

    ann.submit(PAGE, &[("action", "remove"), ("code", "123456")]).await.expect(403);
    ann.submit(PAGE, &[("action", "remove"), ("code", &new[1])]).await.expect(303);
    assert_eq!(
        app.browser().sign_in("ann@example.com", PASSWORD).await.header("location"),
        Some("/settings")
    );
}

#[tokio::test]
async fn setting_up_needs_a_code_from_this_sessions_own_offer_and_ends_other_sessions() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let (ann, elsewhere) = (app.member("ann", "acme").await, app.browser());
    elsewhere.sign_in(&ann.email, PASSWORD).await.expect(303);
    let (authenticator, offer) = Authenticator::scan(&ann).await;
    let (code, key) = (authenticator.code(&world, 0), authenticator.totp.secret().to_base32());

    elsewhere.submit(PAGE, &[("offer", &offer), ("code", &code)]).await.expect(400);
    assert_contains(ann.submit(PAGE, &[("offer", &offer), ("code", "12345")]).await.expect(400).body, &key);
    let foreign = ann.request(Method::POST, PAGE).header("sec-fetch-site", "cross-site");
    ann.send(foreign.form(&[("offer", &offer), ("code", &code)])).await.expect(403);
    ann.submit(PAGE, &[("offer", &offer), ("code", &code)]).await.expect(200);
    ann.submit(PAGE, &[("offer", &offer), ("code", &code)]).await.expect(409);

    assert_eq!((ann.is_signed_in().await, elsewhere.is_signed_in().await), (true, false));
    halfway(&app).await.give_code(&code).await.expect(403);
    assert_lacks(world.db.dump().await, &key);
}

#[tokio::test]
async fn once_it_is_required_a_member_without_one_can_only_set_one_up_and_a_reset_starts_afresh() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let (admin, ann) = (app.administrator().await, app.member("ann", "acme").await);
    let rules = json!({ "rules": { "second_factor": true, "sso": false } });
    admin.call("set-sign-in-rules", rules).await.expect(200);
    assert_eq!((ann.is_signed_in().await, ann.get("/settings/team").await.location()), (false, PAGE));
    let lost = Authenticator::enrol(&world, &ann).await;
    assert!(ann.is_signed_in().await);

    let waiting = halfway(&app).await;
    let link = app.staff().reset(Reach::Everything, &ann.email).await.unwrap();
    waiting.give_code(&lost.code(&world, 0)).await.expect(403);
    ann.choose_password(&link, PASSWORD).await.expect(303);
    assert_eq!(ann.get("/settings").await.location(), PAGE);
    Authenticator::enrol(&world, &ann).await;
    halfway(&app).await.give_code(&lost.recovery_codes[0]).await.expect(403);
}

#[tokio::test]
async fn it_outlives_a_change_of_key_and_a_lost_key_leaves_only_the_recovery_codes() {
    let (world, _, _, authenticator) = enrolled().await;
    let new_key = ("SHOPIFY_TOKEN_ENCRYPTION_KEY", NEW_KEY);
    let rotating = world.start(&[new_key, ("SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS", KEY)]).await;
    keys::rotate(&rotating, |outcome| outcome.unwrap()).await.unwrap();
    halfway(&world.start(&[new_key]).await).await.give_code(&authenticator.code(&world, 0)).await.expect(303);

    let app = world.start(&[]).await;
    keys::forget_lost(&app).await.unwrap();
    halfway(&app).await.give_code(&authenticator.code(&world, 30)).await.expect(403);
    halfway(&app).await.give_code(&authenticator.recovery_codes[0]).await.expect(303);
}
