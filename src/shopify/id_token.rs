//! The ID tokens that App Bridge sends with every request.

use std::time::Duration;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jiff::Timestamp;
use jsonwebtoken::{Algorithm, DecodingKey};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;

use crate::{config::Credentials, model::ShopDomain};

const LONGEST_TOKEN: usize = 4096;
const LONGEST_JTI: usize = 128;

/// Why an ID token was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IdTokenError {
    /// Malformed, badly signed, out of date, or not a staff user's. The text says which.
    #[error("the ID token is invalid: {0}")]
    Invalid(String),
    /// Signed with anything but HS256.
    #[error("the ID token's algorithm is not HS256")]
    UnsupportedAlgorithm,
    /// Issued for another app.
    #[error("the ID token is for another app: check SHOPIFY_API_KEY")]
    Audience,
    /// `dest` is no shop, or differs from `iss` or from the expected shop.
    #[error("the ID token is not for this shop")]
    Destination,
    /// Without a `jti`, a replay could not be recognised.
    #[error("the ID token has no jti")]
    MissingJti,
}

/// A verified ID token.
#[derive(Clone, Debug)]
pub(crate) struct IdToken {
    pub shop: ShopDomain,
    pub user_id: String,
    pub jti: String,
    /// Its expiry plus the leeway.
    pub accepted_until: Timestamp,
    pub raw: SecretString,
}

#[derive(Deserialize)]
struct Header {
    alg: String,
}

#[derive(Deserialize)]
struct Claims {
    iss: Option<String>,
    dest: Option<String>,
    aud: Option<Value>,
    sub: Option<String>,
    exp: Option<f64>,
    nbf: Option<f64>,
    iat: Option<f64>,
    jti: Option<String>,
}

pub(crate) struct IdTokenVerifier {
    client_id: String,
    keys: Vec<DecodingKey>,
    leeway: Duration,
}

impl IdTokenVerifier {
    pub(crate) fn new(credentials: &Credentials, leeway: Duration) -> Self {
        let key = |secret: &SecretString| DecodingKey::from_secret(secret.expose_secret().as_bytes());
        Self {
            client_id: credentials.client_id.clone(),
            keys: credentials.secrets().flat_map(key).collect(),
            leeway,
        }
    }

    /// Checks the token without spending it.
    pub(crate) fn verify(
        &self,
        token: &str,
        expected_shop: Option<&ShopDomain>,
        now: Timestamp,
    ) -> Result<IdToken, IdTokenError> {
        let claims = self.signed_claims(token)?;
        let accepted_until = self.check_times(&claims, now)?;
        if claims.aud.as_ref().and_then(Value::as_str) != Some(&self.client_id) {
            return Err(IdTokenError::Audience);
        }
        let shop = destination(&claims)?;
        if expected_shop.is_some_and(|expected| *expected != shop) {
            return Err(IdTokenError::Destination);
        }
        // The same secret signs buyers' tokens, whose subject is a customer's gid.
        let is_user_id =
            |sub: &String| (1..=32).contains(&sub.len()) && sub.bytes().all(|b| b.is_ascii_digit());
        let user_id = claims.sub.filter(is_user_id).ok_or_else(|| invalid("sub is not a staff user's id"))?;
        let jti = claims.jti.filter(|jti| !jti.is_empty()).ok_or(IdTokenError::MissingJti)?;
        if jti.len() > LONGEST_JTI || !jti.bytes().all(|b| b.is_ascii_graphic()) {
            return Err(invalid("jti is malformed"));
        }
        Ok(IdToken { shop, user_id, jti, accepted_until, raw: token.into() })
    }

    fn signed_claims(&self, token: &str) -> Result<Claims, IdTokenError> {
        let (signed, signature) =
            token.rsplit_once('.').filter(|_| token.len() <= LONGEST_TOKEN).ok_or_else(not_a_jwt)?;
        let (header, claims) = signed.split_once('.').ok_or_else(not_a_jwt)?;
        // Read apart from the library, which cannot name `none` and so calls it malformed.
        if decode_part::<Header>(header)?.alg != "HS256" {
            return Err(IdTokenError::UnsupportedAlgorithm);
        }
        let signed_with =
            |key| jsonwebtoken::crypto::verify(signature, signed.as_bytes(), key, Algorithm::HS256);
        if !self.keys.iter().any(|key| signed_with(key).unwrap_or(false)) {
            return Err(invalid("its signature does not match SHOPIFY_API_SECRET"));
        }
        decode_part(claims)
    }

    fn check_times(&self, claims: &Claims, now: Timestamp) -> Result<Timestamp, IdTokenError> {
        let time = |name: &str, seconds: Option<f64>| {
            let time = seconds.and_then(|seconds| Timestamp::from_second(seconds as i64).ok());
            time.ok_or_else(|| invalid(format!("{name} is missing or not a time")))
        };
        let expiry = time("exp", claims.exp)?;
        if expiry <= now - self.leeway {
            return Err(invalid(format!("exp is {} s past", now.as_second() - expiry.as_second())));
        }
        for (name, seconds) in [("nbf", claims.nbf), ("iat", claims.iat)] {
            let start = time(name, seconds)?;
            if start > now + self.leeway {
                let ahead = start.as_second() - now.as_second();
                return Err(invalid(format!("{name} is {ahead} s ahead: check this machine's clock")));
            }
        }
        Ok(expiry.checked_add(self.leeway).unwrap_or(expiry))
    }
}

fn destination(claims: &Claims) -> Result<ShopDomain, IdTokenError> {
    let shop_in = |url: &str| ShopDomain::parse(url.strip_prefix("https://")?).ok();
    let issuer = claims.iss.as_deref().and_then(|iss| iss.strip_suffix("/admin"));
    let issuer = issuer.ok_or_else(|| invalid("iss is not a shop's admin"))?;
    let shop = claims.dest.as_deref().and_then(|dest| shop_in(dest.trim_end_matches('/')));
    shop.filter(|shop| shop_in(issuer).as_ref() == Some(shop)).ok_or(IdTokenError::Destination)
}

fn decode_part<T: DeserializeOwned>(part: &str) -> Result<T, IdTokenError> {
    let json = URL_SAFE_NO_PAD.decode(part).map_err(|_| not_a_jwt())?;
    serde_json::from_slice(&json).map_err(|_| not_a_jwt())
}

fn not_a_jwt() -> IdTokenError {
    invalid("it is not a well-formed JWT")
}

fn invalid(why: impl Into<String>) -> IdTokenError {
    IdTokenError::Invalid(why.into())
}
