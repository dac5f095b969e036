//! The first step of every server function. `http` verifies the caller before a page is rendered
//! or a function's arguments are read, and puts them here.

use std::sync::{Arc, OnceLock};

use leptos::prelude::use_context;

use super::error::{Answer, Kind, Problem};
use crate::{
    app::App,
    base::Actor,
    connections::{Consent, Merchant},
    language::Locale,
    model::{Member, ShopDomain, SignInMethod, Status},
    staff::Reach,
    store::{Stored, oauth_states::OauthState, staff_sessions::Session},
};

#[derive(Clone)]
pub(crate) struct MerchantCall {
    pub app: App,
    pub merchant: Arc<Merchant>,
    /// The shop must subscribe first.
    pub is_locked: bool,
    pub locale: Locale,
}

impl MerchantCall {
    pub(crate) async fn new(app: &App, merchant: Merchant, locale: Locale) -> Stored<Self> {
        Ok(Self {
            locale,
            is_locked: app.is_locked(&merchant.record).await?,
            app: app.acting_as(Actor::Merchant(merchant.user_id().to_owned())),
            merchant: Arc::new(merchant),
        })
    }
}

#[derive(Clone)]
pub(crate) struct StaffCall {
    pub app: App,
    pub member: Member,
    pub method: SignInMethod,
    /// A code grant that the function began, for `http` to bind to this browser.
    pub consent: Arc<OnceLock<Consent>>,
}

impl StaffCall {
    pub(crate) fn new(app: &App, Session { member, method }: Session) -> Self {
        Self {
            app: app.acting_as(Actor::Staff(member.email.clone())),
            member,
            method,
            consent: Arc::default(),
        }
    }

    pub(super) fn reach(&self) -> Reach<'_> {
        Reach::of(&self.member)
    }

    /// Begins a code grant, and gives the address to send the browser to.
    pub(super) async fn begin(&self, (shop, state): (ShopDomain, OauthState)) -> Answer<String> {
        let consent = self.app.connections.begin_code_grant(&shop, &state).await?;
        Ok(self.consent.get_or_init(|| consent).url.clone())
    }
}

/// A merchant whose shop is connected, has granted every required scope, and is not locked.
pub(super) fn merchant() -> Answer<MerchantCall> {
    let locked = || Problem::new(Kind::NeedsPlan, "The shop has no plan.").told_as("error-needs-plan");
    Some(merchant_choosing_a_plan()?).filter(|call| !call.is_locked).ok_or_else(locked)
}

/// The same, locked or not.
pub(super) fn merchant_choosing_a_plan() -> Answer<MerchantCall> {
    let call = any_merchant()?;
    let missing = call.app.connections.missing_scopes(&call.merchant.record);
    let (fault, phrase) = if call.merchant.status() == Status::Revoked {
        ("The shop is disconnected.".to_owned(), "error-disconnected")
    } else if !missing.is_empty() {
        (format!("The shop has not granted {missing}."), "error-lacks-access")
    } else {
        return Ok(call);
    };
    Err(Problem::new(Kind::NeedsConnection, fault).told_as(phrase))
}

/// A merchant whose connection may be in any state, for the functions that show and mend it.
pub(super) fn any_merchant() -> Answer<MerchantCall> {
    use_context().ok_or_else(no_id_token)
}

pub(super) fn staff() -> Answer<StaffCall> {
    use_context().ok_or_else(signed_out)
}

pub(crate) fn no_id_token() -> Problem {
    Problem::new(
        Kind::NeedsNewIdToken,
        "This request needs an ID token. Open the app from the Shopify admin.",
    )
}

pub(crate) fn signed_out() -> Problem {
    Problem::new(Kind::SignedOut, "You are not signed in, or your session has ended. Sign in again.")
}
