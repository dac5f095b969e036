//! Receiving a delivery. This needs no token and makes no call to Shopify.

use jiff::Timestamp;
use secrecy::SecretString;
use serde::de::IgnoredAny;

use super::{KEEP_PAYLOADS, KEEP_RECORDS, Webhooks};
use crate::{
    feature::Subject,
    model::ShopDomain,
    shopify::{admin::TokenError, signature::BodySignature},
    store::{
        deliveries::payload_purpose,
        inbox::{Content, NewDelivery},
    },
};

const LONGEST_ID: usize = 200;

/// A request as it came. Only the body is signed.
pub(crate) struct Delivery<'a> {
    pub signature: &'a BodySignature,
    pub shop: Option<&'a str>,
    pub topic: Option<&'a str>,
    pub webhook_id: Option<&'a str>,
    pub triggered_at: Option<&'a str>,
    pub body: &'a [u8],
}

/// A delivery whose signature is right.
pub(crate) struct Signed<'a>(Delivery<'a>);

#[derive(Debug, thiserror::Error)]
pub(crate) enum Rejection {
    #[error("X-Shopify-Hmac-Sha256 is missing, or is not this body's signature")]
    Signature,
    #[error("{0} is missing or malformed")]
    Header(&'static str),
    #[error("the body is not JSON")]
    NotJson,
    #[error("the delivery could not be stored: send it again")]
    Unavailable(#[from] TokenError),
}

impl Webhooks<'_> {
    /// Succeeds once the delivery is on disk, or is known to need no keeping.
    pub(crate) async fn accept(&self, Signed(delivery): Signed<'_>) -> Result<(), Rejection> {
        let shop = delivery.shop().ok_or(Rejection::Header("X-Shopify-Shop-Domain"))?;
        let topic = delivery.topic.ok_or(Rejection::Header("X-Shopify-Topic"))?;
        let plain =
            |id: &&str| (1..=LONGEST_ID).contains(&id.len()) && id.bytes().all(|b| b.is_ascii_graphic());
        let webhook_id =
            delivery.webhook_id.filter(plain).ok_or(Rejection::Header("X-Shopify-Webhook-Id"))?;
        let require_json =
            || serde_json::from_slice::<IgnoredAny>(delivery.body).map_err(|_| Rejection::NotJson);
        let Some(topic) = self.topic(topic) else {
            return require_json().map(drop);
        };
        let content = match (topic.read)(delivery.body) {
            Some((_, subject))
                if subject.shop.as_ref().is_some_and(|named| !named.eq_ignore_ascii_case(shop.as_str())) =>
            {
                Err("its body names another shop")
            }
            Some((kept, Subject { order_id, customer_id, .. })) => {
                let sealed = self.base.vault.seal(&shop, &payload_purpose(webhook_id), &kept);
                let payload = sealed.map_err(TokenError::from)?;
                Ok(Content { payload, order_id, customer_id })
            }
            None => require_json().map(|_| Err("its body does not have this topic's shape"))?,
        };
        let now = self.base.now();
        let new = NewDelivery {
            shop,
            webhook_id: webhook_id.to_owned(),
            topic: topic.name,
            received_at: now,
            triggered_at: delivery
                .triggered_at
                .and_then(|time| time.parse::<Timestamp>().ok())
                .unwrap_or(now)
                .min(now),
            expires_at: now + if content.is_ok() { KEEP_PAYLOADS } else { KEEP_RECORDS },
            outlives_connection: topic.outlives_connection,
            content: content.map_err(str::to_owned),
        };
        Ok(self.base.store.add_delivery(new).await.map_err(TokenError::from)?)
    }

    /// A merchant knows their shop's own secret, so it vouches for that shop alone.
    pub(crate) async fn verify<'a>(&self, delivery: Delivery<'a>) -> Result<Signed<'a>, Rejection> {
        if self.base.settings.credentials.secrets().any(|secret| delivery.is_signed_by(secret)) {
            return Ok(Signed(delivery));
        }
        let own = self.own_secrets(&delivery.shop().ok_or(Rejection::Signature)?).await?;
        own.iter()
            .any(|secret| delivery.is_signed_by(secret))
            .then_some(Signed(delivery))
            .ok_or(Rejection::Signature)
    }
}

impl Delivery<'_> {
    fn shop(&self) -> Option<ShopDomain> {
        ShopDomain::parse(self.shop?).ok()
    }

    fn is_signed_by(&self, secret: &SecretString) -> bool {
        self.signature.is_by(secret, self.body)
    }
}
