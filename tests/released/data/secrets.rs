//! Every ciphertext opens to what was sealed.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use aes_gcm::{
    Aes256Gcm,
    aead::{Aead, KeyInit, Payload},
};
use axum::{Router, http::StatusCode};
use shopmoor::{Clock, Connections, ExposeSecret, Timestamp};
use tokio::{net::TcpListener, sync::mpsc};

use super::restored::Restored;
use crate::{
    harness::{Database, KEY, assert_mentions},
    library::settings,
    release::Release,
};

const NEW_KEY: [u8; 32] = [7; 32];

/// Follows "Encryption" in `docs/reference/token-lifecycle.md`, and shares no code with the app.
fn decrypt(shop: &str, purpose: &str, sealed: &[u8]) -> String {
    let (header, rest) = sealed.split_at(5);
    let (nonce, msg) = rest.split_first_chunk::<12>().unwrap();
    let aad = &[header, shop.as_bytes(), b"\0", purpose.as_bytes()].concat();
    let opened = Aes256Gcm::new(&NEW_KEY.into()).decrypt(nonce.into(), Payload { msg, aad });
    String::from_utf8(opened.unwrap_or_else(|_| panic!("{purpose} of {shop} does not open"))).unwrap()
}

async fn decrypt_all(database: &Database) -> BTreeMap<String, String> {
    let in_hex = if database.is_postgres() { "encode(ciphertext, 'hex')" } else { "hex(ciphertext)" };
    let query = format!(
        "SELECT shop || ' ' || purpose || ' ' || {in_hex} FROM (
             SELECT shop, purpose, ciphertext FROM tokens UNION ALL
             SELECT shop, 'delivery:' || webhook_id, payload FROM deliveries WHERE payload IS NOT NULL
         ) AS secrets"
    );
    let open = |row: &String| {
        let (place, sealed) = row.rsplit_once(' ').unwrap();
        let (shop, purpose) = place.split_once(' ').unwrap();
        (place.to_owned(), decrypt(shop, purpose, &hex::decode(sealed).unwrap()))
    };
    database.texts(&query).await.iter().map(open).collect()
}

struct StoppedClock(Timestamp);

impl Clock for StoppedClock {
    fn now(&self) -> Timestamp {
        self.0
    }
}

async fn open_at(time: Timestamp, restored: &Restored, shopify_url: &str) -> Connections {
    let builder = Connections::builder(settings(&restored.world, shopify_url));
    builder
        .http(reqwest::Client::builder().no_proxy())
        .clock(Arc::new(StoppedClock(time)))
        .open()
        .await
        .unwrap()
}

/// A rotation makes this build decrypt each one, whether or not it has expired.
#[tokio::test]
async fn every_released_ciphertext_decrypts_to_its_recorded_value() {
    for release in Release::all() {
        let Restored { world, notes } = Restored::from(release).await;

        let rotate = world.command("keys rotate").env("SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS", KEY);
        rotate.env("SHOPIFY_TOKEN_ENCRYPTION_KEY", &hex::encode(NEW_KEY)).ok().await;

        assert_eq!(decrypt_all(&world.database).await, notes.secrets);
    }
}

#[tokio::test]
async fn each_kind_of_released_access_token_is_handed_out_while_it_lasts() {
    for release in Release::all() {
        let restored = Restored::from(release).await;
        let connections = open_at(restored.notes.recorded_at, &restored, &restored.world.shopify.url).await;

        for kind in ["expiring", "non-expiring", "client-credentials", "static"] {
            let shop = kind.parse().unwrap();
            let token = connections.access_token(&shop).await.unwrap();
            assert_eq!(token.expose_secret(), restored.notes.secrets[&format!("{shop} access")]);
        }
        connections.close().await;
    }
}

#[tokio::test]
async fn the_released_refresh_token_is_sent_once_its_access_token_has_expired() {
    // The sandbox does not report the refresh tokens that it is sent.
    let (sender, mut bodies) = mpsc::unbounded_channel();
    let shopify = Router::new().fallback(async move |body: String| {
        sender.send(body).ok();
        StatusCode::UNAUTHORIZED
    });
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let shopify_url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, shopify).into_future());

    for release in Release::all() {
        let restored = Restored::from(release).await;
        let next_day = restored.notes.recorded_at + Duration::from_secs(24 * 60 * 60);
        let connections = open_at(next_day, &restored, &shopify_url).await;

        connections.access_token(&"expiring".parse().unwrap()).await.unwrap_err();

        connections.close().await;
        let sent: String = std::iter::from_fn(|| bodies.try_recv().ok()).collect();
        assert_mentions(&sent, &restored.notes.secrets["expiring.myshopify.com refresh"]);
    }
}
