//! What a real provider would never send. The browser tests sign in at a real one.

use std::{collections::HashMap, sync::Arc};

use axum::{Json, Router, routing};
use jsonwebtoken::{Algorithm, EncodingKey, Header, jwk::Jwk};
use parking_lot::Mutex;
use tokio::net::TcpListener;
use tokio_util::task::AbortOnDropHandle;

use super::second_factor::Authenticator;
use crate::{staff::Reach, tests::support::*};

/// It answers each path with what it is told to.
struct Provider {
    world: World,
    app: TestApp,
    url: String,
    key: EncodingKey,
    answers: Arc<Mutex<HashMap<String, Value>>>,
    _server: AbortOnDropHandle<()>,
}

fn new_key() -> EncodingKey {
    EncodingKey::from_ec_der(
        &rcgen::KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap().serialize_der(),
    )
}

impl Provider {
    async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (url, key) = (format!("http://{}", listener.local_addr().unwrap()), new_key());
        let at = |path| format!("{url}/{path}");
        let discovery = json!({
            "issuer": url, "authorization_endpoint": at("auth"), "token_endpoint": at("token"),
            "jwks_uri": at("keys"), "userinfo_endpoint": at("me"),
        });
        let keys = json!({ "keys": [
            { "kty": "unheard-of" },
            { "kty": "oct", "k": "c2hhcmVk" },
            Jwk::from_encoding_key(&key, Algorithm::ES256).unwrap(),
        ] });
        let answers = [("/.well-known/openid-configuration", discovery), ("/keys", keys)];
        let answers =
            Arc::new(Mutex::new(HashMap::from(answers.map(|(path, json)| (path.to_owned(), json)))));
        let known = answers.clone();
        let answer =
            move |uri: axum::http::Uri| std::future::ready(Json(known.lock().get(uri.path()).cloned()));
        let router = Router::new().fallback(routing::any(answer));
        let server =
            AbortOnDropHandle::new(tokio::spawn(async { axum::serve(listener, router).await.unwrap() }));

        let world = World::new().await;
        let settings = [
            ("SHOPMOOR_OIDC_ISSUER", &*url),
            ("SHOPMOOR_OIDC_CLIENT_ID", "moor"),
            ("SHOPMOOR_OIDC_CLIENT_SECRET", "shared"),
        ];
        let app = world.start(&settings).await;
        app.ensure_tenant("acme").await;
        Self { world, app, url, key, answers, _server: server }
    }

    async fn invite(&self, email: &str) -> String {
        self.app.staff().invite(Reach::Everything, "acme", email, true).await.unwrap()
    }

    /// Gives the callback's address, for a token with these `changes` to Kim's claims.
    async fn begin(&self, browser: &Browser, changes: Value, sign: impl Fn(&Value) -> String) -> String {
        // Each visit counts against the limit on strangers' requests.
        self.world.clock.advance(SECOND);
        let sent =
            url::Url::parse(browser.get("/settings/sso?next=/settings/team").await.location()).unwrap();
        let asked: HashMap<_, _> = sent.query_pairs().collect();
        let mut claims = json!({
            "iss": self.url, "aud": "moor", "sub": "user-1", "exp": self.world.clock.now().as_second() + 300,
            "nonce": asked["nonce"], "email": "Kim@Example.com", "email_verified": true,
        });
        claims.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        self.answers
            .lock()
            .insert("/token".to_owned(), json!({ "id_token": sign(&claims), "access_token": "a" }));
        format!("/settings/sso/callback?code=c&state={}", asked["state"])
    }

    fn sign(&self, claims: &Value) -> String {
        jsonwebtoken::encode(&Header::new(Algorithm::ES256), claims, &self.key).unwrap()
    }

    async fn sign_in(&self, changes: Value) -> (Browser, Reply) {
        let browser = self.app.browser();
        let reply = browser.get(&self.begin(&browser, changes, |claims| self.sign(claims)).await).await;
        (browser, reply)
    }

    async fn refuses(&self, changes: Value, why: &str) {
        let (browser, reply) = self.sign_in(changes).await;
        assert_contains(reply.body, why);
        assert!(!browser.is_signed_in().await);
    }
}

#[tokio::test]
async fn only_an_invited_and_verified_email_gets_in_and_from_then_on_only_its_subject() {
    let provider = Provider::start().await;
    provider.refuses(json!({}), "kim@example.com has not been invited").await;
    let link = provider.invite("kim@example.com").await;
    provider.refuses(json!({ "email_verified": false }), "no verified email").await;
    provider.refuses(json!({ "email": "\u{212a}im@example.com" }), "has not been invited").await;
    assert_eq!(provider.world.db.count("staff").await, 1);

    let (kim, reply) = provider.sign_in(json!({})).await;
    assert_eq!((reply.header("location"), kim.is_signed_in().await), (Some("/settings/team"), true));
    provider.app.browser().choose_password(&link, PASSWORD).await.expect(404);

    provider.refuses(json!({ "sub": "user-2" }), "belongs to another").await;
    let (renamed, _) = provider.sign_in(json!({ "email": "new@example.com", "email_verified": false })).await;
    assert_eq!(renamed.call("me", json!({})).await.json()["email"], "kim@example.com");

    // The provider's account may be what was lost, so it counts for nothing until the link is followed.
    let link = provider.app.staff().reset(Reach::Everything, "kim@example.com").await.unwrap();
    assert!(!kim.is_signed_in().await);
    provider.refuses(json!({}), "has been reset").await;
    kim.choose_password(&link, PASSWORD).await.expect(303);
    let entra = json!({ "sub": "user-2", "email_verified": null, "xms_edov": true });
    assert!(provider.sign_in(entra).await.0.is_signed_in().await);
}

#[tokio::test]
async fn a_token_that_is_not_for_this_very_sign_in_is_refused() {
    let provider = Provider::start().await;
    provider.invite("kim@example.com").await;
    let now = provider.world.clock.now().as_second();
    for (changes, why) in [
        (json!({ "nonce": "other" }), "for another sign-in"),
        (json!({ "nonce": null }), "for another sign-in"),
        (json!({ "aud": "other" }), "InvalidAudience"),
        (json!({ "aud": ["moor", "other"] }), "for another client"),
        (json!({ "azp": "other" }), "for another client"),
        (json!({ "iss": "https://other.example" }), "InvalidIssuer"),
        (json!({ "exp": now - 60 }), "out of date"),
        (json!({ "nbf": now + 200 }), "out of date"),
        (json!({ "sub": "a\0" }), "no usable subject"),
    ] {
        provider.refuses(changes, why).await;
    }
    let forgeries: [fn(&Value) -> String; 3] = [
        |claims| jsonwebtoken::encode(&Header::new(Algorithm::ES256), claims, &new_key()).unwrap(),
        |claims| {
            jsonwebtoken::encode(&Header::default(), claims, &EncodingKey::from_secret(b"shared").unwrap())
                .unwrap()
        },
        |_| "eyJhbGciOiJub25lIn0.e30.".to_owned(),
    ];
    for forge in forgeries {
        let browser = provider.app.browser();
        assert_contains(
            browser.get(&provider.begin(&browser, json!({}), forge).await).await.body,
            "its ID token",
        );
        assert!(!browser.is_signed_in().await);
    }
}

#[tokio::test]
async fn the_callback_works_only_in_the_browser_that_began_it_and_in_time() {
    let provider = Provider::start().await;
    provider.invite("kim@example.com").await;
    let (browser, other) = (provider.app.browser(), provider.app.browser());
    other.get("/settings/sso").await;
    let callback = provider.begin(&browser, json!({}), |claims| provider.sign(claims)).await;
    other.get(&callback).await.expect(400);
    browser.get("/settings/sso/callback?code=c").await.expect(400);
    assert_contains(
        browser.get(&format!("{callback}&iss=https://other.example")).await.body,
        "another issuer",
    );
    assert_contains(
        browser.get(&callback.replace("code=c", "error=<b>")).await.expect(403).body,
        "(&lt;b&gt;)",
    );
    provider.world.clock.advance(MINUTE * 10);
    browser.get(&callback).await.expect(400);
    assert!(!browser.is_signed_in().await && !other.is_signed_in().await);
}

#[tokio::test]
async fn the_providers_other_answers_must_be_about_the_same_issuer_and_user() {
    let provider = Provider::start().await;
    provider.invite("kim@example.com").await;
    let details = |sub| json!({ "sub": sub, "email": "kim@example.com", "email_verified": "true" });
    provider.answers.lock().insert("/me".to_owned(), details("user-2"));
    provider.refuses(json!({ "email": null }), "details of another user").await;
    provider.answers.lock().insert("/me".to_owned(), details("user-1"));
    assert!(provider.sign_in(json!({ "email": null })).await.0.is_signed_in().await);

    let discovery = "/.well-known/openid-configuration";
    provider.answers.lock().get_mut(discovery).unwrap()["authorization_response_iss_parameter_supported"] =
        true.into();
    provider.refuses(json!({}), "another issuer").await;

    for (field, value, why) in
        [("jwks_uri", "ftp://127.0.0.1/keys", "not https"), ("issuer", "http://127.0.0.1", "calls itself")]
    {
        provider.answers.lock().get_mut(discovery).unwrap()[field] = value.into();
        assert_contains(provider.app.browser().get("/settings/sso").await.body, why);
    }
}

#[tokio::test]
async fn it_does_not_skip_a_second_factor() {
    let provider = Provider::start().await;
    provider.invite("kim@example.com").await;
    let authenticator = Authenticator::enrol(&provider.world, &provider.sign_in(json!({})).await.0).await;
    let (kim, _) = provider.sign_in(json!({})).await;
    assert!(!kim.is_signed_in().await);
    kim.give_code(&authenticator.code(&provider.world, 0)).await.expect(303);
    assert!(kim.is_signed_in().await);
}

#[tokio::test]
async fn once_it_is_required_no_password_or_invitation_gets_in_but_a_reset_does() {
    let provider = Provider::start().await;
    let (app, required) = (&provider.app, || json!({ "rules": { "second_factor": false, "sso": true } }));
    let admin = app.administrator().await;
    admin.call("set-sign-in-rules", required()).await.expect(409);
    provider.invite("kim@example.com").await;
    let (kim, _) = provider.sign_in(json!({})).await;
    kim.call("set-sign-in-rules", required()).await.expect(200);

    assert_eq!((admin.is_signed_in().await, kim.is_signed_in().await), (false, true));
    assert_lacks(admin.sign_in(&admin.email, PASSWORD).await.expect(403).body, "type=\"password\"");
    app.browser().choose_password(&provider.invite("lee@example.com").await, PASSWORD).await.expect(403);

    // Even on a replica that has lost the provider's settings, the rule holds.
    let without = provider.world.start(&[]).await;
    let browser = without.browser();
    assert_contains(browser.sign_in(&admin.email, PASSWORD).await.expect(403).body, "staff reset");
    browser.get("/settings/sso").await.expect(404);
    browser
        .choose_password(&without.staff().reset(Reach::Everything, &admin.email).await.unwrap(), PASSWORD)
        .await
        .expect(303);
    browser
        .call("set-sign-in-rules", json!({ "rules": { "second_factor": false, "sso": false } }))
        .await
        .expect(200);
    without.browser().sign_in(&admin.email, PASSWORD).await.expect(303);
}
