//! OpenID Connect's code flow, as a confidential client. A fault is a phrase about "the provider".

use std::time::Duration;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::{AlgorithmFamily, DecodingKey, Validation, jwk::Jwk};
use reqwest::RequestBuilder;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::{
    base::Base,
    config::{Oidc, parse::secure_url},
    model::text::one_line,
    shopify::{reply::Reply, target::with_query},
};

const PATIENCE: Duration = Duration::from_secs(10);
const LARGEST_REPLY: usize = 1024 * 1024;
const LEEWAY_SECONDS: f64 = 60.0;
/// The standard's own limit.
const LONGEST_SUBJECT: usize = 255;

/// The secrets of one attempt.
#[derive(Serialize, Deserialize)]
pub(super) struct Challenge {
    pub state: String,
    pub nonce: String,
    /// For PKCE.
    pub verifier: String,
}

/// Who the provider says that someone is.
pub(super) struct Identity {
    pub subject: String,
    pub verified_email: Option<String>,
}

pub(super) struct Provider<'a> {
    base: &'a Base,
    client: &'a Oidc,
    pub found: Discovery,
}

#[derive(Deserialize)]
pub(super) struct Discovery {
    pub issuer: String,
    authorization_endpoint: String,
    token_endpoint: String,
    jwks_uri: String,
    userinfo_endpoint: Option<String>,
    /// It names itself in each answer that it sends through the browser.
    #[serde(default)]
    pub authorization_response_iss_parameter_supported: bool,
    #[serde(default)]
    token_endpoint_auth_methods_supported: Vec<String>,
}

#[derive(Deserialize)]
struct Tokens {
    id_token: String,
    access_token: Option<String>,
}

#[derive(Deserialize)]
struct Keys {
    keys: Vec<Value>,
}

#[derive(Deserialize)]
struct Claims {
    exp: f64,
    nbf: Option<f64>,
    nonce: Option<String>,
    azp: Option<String>,
    aud: Value,
    #[serde(flatten)]
    person: Person,
}

#[derive(Deserialize)]
struct Person {
    sub: String,
    email: Option<String>,
    email_verified: Option<Value>,
    /// Microsoft Entra's word that the address's domain is verified. It sends no `email_verified`.
    xms_edov: Option<Value>,
}

impl Person {
    /// Some providers write the flag as text.
    fn is_verified(&self) -> Option<bool> {
        self.email_verified.as_ref().or(self.xms_edov.as_ref()).map(|flag| *flag == true || *flag == "true")
    }
}

impl<'a> Provider<'a> {
    /// Sign-ins are rare, so nothing is cached, and a provider's new keys work at once.
    pub(super) async fn discover(base: &'a Base, client: &'a Oidc) -> Result<Self, String> {
        let wanted = client.issuer.trim_end_matches('/');
        let request = base.http.get(format!("{wanted}/.well-known/openid-configuration"));
        let found: Discovery = fetch("its discovery document", request)
            .await
            .map_err(|fault| format!("{fault}: check that it is running, at SHOPMOOR_OIDC_ISSUER"))?;
        if found.issuer.trim_end_matches('/') != wanted {
            let named = one_line(&found.issuer, 200);
            return Err(format!("it calls itself {named}, which is not SHOPMOOR_OIDC_ISSUER"));
        }
        let is_safe = |url: &String| {
            secure_url(url).is_ok_and(|url| url.scheme() == "https" || wanted.starts_with("http:"))
        };
        let endpoints = [&found.authorization_endpoint, &found.token_endpoint, &found.jwks_uri];
        if !endpoints.into_iter().chain(&found.userinfo_endpoint).all(is_safe) {
            return Err("its discovery document names an address that is not https".to_owned());
        }
        Ok(Self { base, client, found })
    }

    fn callback(&self) -> String {
        format!("{}/settings/sso/callback", self.base.settings.app_url)
    }

    /// With `asks_again`, the provider does not take whoever is signed in there already.
    pub(super) fn sign_in_page(
        &self,
        Challenge { state, nonce, verifier }: &Challenge,
        asks_again: bool,
    ) -> String {
        let pairs = [
            ("response_type", "code"),
            ("client_id", &self.client.client_id),
            ("redirect_uri", &self.callback()),
            ("scope", "openid email"),
            ("state", state),
            ("nonce", nonce),
            ("code_challenge", &URL_SAFE_NO_PAD.encode(Sha256::digest(verifier))),
            ("code_challenge_method", "S256"),
        ];
        with_query(
            &self.found.authorization_endpoint,
            pairs.into_iter().chain(asks_again.then_some(("prompt", "login"))),
        )
    }

    pub(super) async fn identify(&self, code: &str, challenge: &Challenge) -> Result<Identity, String> {
        let Tokens { id_token, access_token } = self.redeem(code, &challenge.verifier).await?;
        let mut person = self.verify(&id_token, &challenge.nonce).await?;
        // The standard lets a provider keep these claims out of the ID token.
        let lacks_claims = person.email.is_none() || person.is_verified().is_none();
        if let (true, Some(url), Some(token)) = (lacks_claims, &self.found.userinfo_endpoint, access_token) {
            let told: Person =
                fetch("the user's details", self.base.http.get(url).bearer_auth(token)).await?;
            if told.sub != person.sub {
                return Err("it gave the details of another user".to_owned());
            }
            person = told;
        }
        let is_verified = person.is_verified() == Some(true);
        Ok(Identity { subject: person.sub, verified_email: person.email.filter(|_| is_verified) })
    }

    async fn redeem(&self, code: &str, verifier: &str) -> Result<Tokens, String> {
        let (id, secret, callback) =
            (&self.client.client_id, self.client.secret.expose_secret(), self.callback());
        let mut form = vec![
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", &callback),
            ("code_verifier", verifier),
        ];
        let takes =
            |method| self.found.token_endpoint_auth_methods_supported.iter().any(|each| each == method);
        let mut request = self.base.http.post(&self.found.token_endpoint);
        if takes("client_secret_post") && !takes("client_secret_basic") {
            form.extend([("client_id", id.as_str()), ("client_secret", secret)]);
        } else {
            let encoded = |text: &str| form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>();
            request = request.basic_auth(encoded(id), Some(encoded(secret)));
        }
        fetch("an ID token", request.form(&form)).await
    }

    async fn verify(&self, token: &str, nonce: &str) -> Result<Person, String> {
        let bad = |why: &str| format!("its ID token {why}");
        let header = jsonwebtoken::decode_header(token).map_err(|_| bad("is malformed or unsigned"))?;
        let mut rules = Validation::new(header.alg);
        rules.set_issuer(&[&self.found.issuer]);
        rules.set_audience(&[&self.client.client_id]);
        rules.set_required_spec_claims(&["iss", "aud", "sub"]);
        // The library would ask the machine's clock.
        rules.validate_exp = false;

        let Keys { keys } = fetch("its keys", self.base.http.get(&self.found.jwks_uri)).await?;
        // A key of a kind that the library does not know must not spoil the rest.
        let keys = keys.into_iter().filter_map(|key| serde_json::from_value::<Jwk>(key).ok());
        let keys = keys.filter(|key| header.kid.is_none() || key.common.key_id == header.kid);
        let keys = keys.filter_map(|key| DecodingKey::from_jwk(&key).ok());
        let mut outcome = Err(bad("is signed with no public key that it lists: have it sign with RS256"));
        for key in keys.filter(|key| key.family() != AlgorithmFamily::Hmac).take(20) {
            outcome = jsonwebtoken::decode::<Claims>(token, &key, &rules)
                .map_err(|fault| bad(&format!("was not accepted ({})", one_line(&fault.to_string(), 100))));
            if outcome.is_ok() {
                break;
            }
        }

        let (claims, now) = (outcome?.claims, self.base.now().as_second() as f64);
        let has_one_audience = claims.aud.as_array().is_none_or(|all| all.len() == 1);
        let subject = &claims.person.sub;
        if claims.exp + LEEWAY_SECONDS <= now || claims.nbf.is_some_and(|start| start - LEEWAY_SECONDS > now)
        {
            Err(bad("is out of date: check this server's clock"))
        } else if claims.nonce.as_deref() != Some(nonce) {
            Err(bad("is for another sign-in"))
        } else if !claims.azp.map_or(has_one_audience, |party| party == self.client.client_id) {
            Err(bad("is for another client"))
        } else if subject.is_empty() || subject.len() > LONGEST_SUBJECT || subject.contains(char::is_control)
        {
            Err(bad("names no usable subject"))
        } else {
            Ok(claims.person)
        }
    }
}

/// No fault repeats a reply's body, which can hold a token.
async fn fetch<T: DeserializeOwned>(what: &str, request: RequestBuilder) -> Result<T, String> {
    let reply = Reply::to(request, PATIENCE, LARGEST_REPLY).await;
    let reply = reply.map_err(|lost| format!("it could not be asked for {what} ({lost})"))?;
    if reply.status != 200 {
        let body: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
        let advice = match body["error"].as_str() {
            Some("invalid_client") => {
                ": check SHOPMOOR_OIDC_CLIENT_ID and SHOPMOOR_OIDC_CLIENT_SECRET".to_owned()
            }
            Some(code) => format!(" ({})", one_line(code, 60)),
            None => String::new(),
        };
        return Err(format!("it answered {} when asked for {what}{advice}", reply.status));
    }
    serde_json::from_slice(&reply.body).map_err(|_| format!("what it gave as {what} could not be read"))
}
