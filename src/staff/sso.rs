//! Single sign-on. It lets in only those who were invited, and makes no account.

use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{
    Admission, Staff,
    provider::{Challenge, Identity, Provider},
};
use crate::{
    base::{Actor, Refusal, Served},
    model::{Member, SignInMethod, text::one_line},
    shopify::admin::TokenError,
    store::staff_sessions::Session,
    vault::ticket::{Ticket, digest},
};

pub(crate) const SSO_LIFETIME: Duration = Duration::from_secs(10 * 60);
const ATTEMPT: &str = "sso-attempt";

/// It waits, sealed, in the cookie of the browser that began it, so a stranger's visit stores nothing.
#[derive(Serialize, Deserialize)]
struct Attempt {
    challenge: Challenge,
    next: String,
    expires_at: Timestamp,
}

/// What the provider sends the browser back with.
pub(crate) struct Callback {
    pub state: Option<String>,
    pub code: Option<String>,
    pub error: Option<String>,
    pub issuer: Option<String>,
}

impl Staff<'_> {
    async fn provider(&self) -> Served<Provider<'_>> {
        let client = self.base.settings.oidc.as_ref().ok_or_else(|| {
            Refusal::NotFound("single sign-on is not set up here: it needs SHOPMOOR_OIDC_ISSUER".to_owned())
        })?;
        Provider::discover(self.base, client).await.map_err(at_fault)
    }

    /// Whether the provider can be found.
    pub(crate) async fn check_sso(&self) -> Served<()> {
        self.provider().await.map(drop)
    }

    /// Gives the provider's page, and the value of the cookie that the callback needs.
    pub(crate) async fn begin_sso(&self, next: &str, asks_again: bool) -> Served<(String, String)> {
        let [state, nonce, verifier] = [(); 3].map(|()| Ticket::new().expose().to_owned());
        let challenge = Challenge { state, nonce, verifier };
        let page = self.provider().await?.sign_in_page(&challenge, asks_again);
        let attempt =
            Attempt { challenge, next: next.to_owned(), expires_at: self.base.now() + SSO_LIFETIME };
        let sealed = self.base.vault.seal_for("", ATTEMPT, serde_json::json!(attempt).to_string().as_bytes());
        Ok((page, hex::encode(sealed.map_err(TokenError::from)?.ciphertext)))
    }

    /// Also gives the page that was asked for.
    pub(crate) async fn finish_sso(
        &self,
        cookie: &str,
        back: Callback,
        client: &str,
    ) -> Served<(Admission, String)> {
        let attempt = self.attempt_in(cookie).filter(|attempt| {
            attempt.expires_at > self.base.now()
                && back.state.as_deref().map(digest) == Some(digest(&attempt.challenge.state))
        });
        let Attempt { challenge, next, .. } = attempt.ok_or_else(|| {
            Refusal::BadInput(
                "this sign-in took too long, or began in another browser or tab: try again".to_owned(),
            )
        })?;
        let code = back.code.ok_or_else(|| {
            let error = one_line(back.error.as_deref().unwrap_or("no reason"), 60);
            Refusal::Forbidden(format!(
                "the provider did not sign you in ({error}): try again, or ask its administrator"
            ))
        })?;
        let provider = self.provider().await?;
        let issuer = &provider.found.issuer;
        if back
            .issuer
            .map_or(provider.found.authorization_response_iss_parameter_supported, |named| named != *issuer)
        {
            return Err(at_fault("the answer came from another issuer".to_owned()));
        }
        let identity = provider.identify(&code, &challenge).await.map_err(at_fault)?;
        let member = match self.member_for(issuer, &identity).await? {
            Ok(member) => member,
            Err((what, cure)) => {
                self.log_refusal(None, client, &format!("single sign-on, since {what}")).await?;
                return Err(Refusal::Forbidden(format!("{what}: {cure}")));
            }
        };
        Ok((
            self.admit(Session { member, method: SignInMethod::Sso }, &identity.subject, client).await?,
            next,
        ))
    }

    fn attempt_in(&self, cookie: &str) -> Option<Attempt> {
        serde_json::from_slice(&self.base.vault.open_for("", ATTEMPT, &hex::decode(cookie).ok()?).ok()?).ok()
    }

    /// The email counts only the first time, since a provider may later give it to someone else.
    /// A refusal is its cause and its cure.
    async fn member_for(
        &self,
        issuer: &str,
        identity: &Identity,
    ) -> Served<Result<Member, (String, &'static str)>> {
        let store = &self.base.store;
        if let Some(member) = store.member_by_subject(issuer, &identity.subject).await? {
            return Ok(Ok(member));
        }
        // Only ASCII is folded: Unicode's rules would turn a look-alike, such as the Kelvin sign, into a letter.
        let Some(email) = identity.verified_email.as_deref().map(str::to_ascii_lowercase) else {
            let what = "the provider gave no verified email address".to_owned();
            return Ok(Err((
                what,
                "verify yours there, or ask its administrator to have it send email_verified",
            )));
        };
        let shown = one_line(&email, 254);
        let Some((member, _)) = store.member_by_email(&shown).await?.filter(|_| shown == email) else {
            return Ok(Err((format!("{shown} has not been invited"), "ask a colleague for an invitation")));
        };
        let mut tx = store.begin().await?;
        if !tx.bind_subject(member.id, issuer, &identity.subject).await? {
            let what = format!("{email} belongs to another of the provider's users, or has been reset");
            return Ok(Err((what, "follow the link from a reset, which an administrator can give you")));
        }
        let base = &self.base.acting_as(Actor::Staff(email));
        Staff { base }.commit_about(tx, "bound single sign-on to", &member).await?;
        Ok(Ok(member))
    }
}

fn at_fault(fault: String) -> Refusal {
    tracing::warn!(fault, "the provider of single sign-on failed");
    Refusal::Conflict(format!("the provider of single sign-on could not be used, because {fault}"))
}
