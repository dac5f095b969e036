//! The two ways in which a tenant gets a shop, each with its merchant's consent.

use std::time::Duration;

use secrecy::SecretString;

use super::{Reach, Staff, tenants::taken};
use crate::{
    base::{Actor, Refusal, Served, Setback},
    connections::{Connections, Merchant},
    model::{Member, ShopDomain},
    store::oauth_states::OauthState,
    vault::ticket::{Ticket, digest},
};

const INVITATION_LIFETIME: Duration = Duration::from_secs(7 * 24 * 60 * 60);

impl Staff<'_> {
    /// A code grant to begin, which brings the shop into the tenant of the chosen app, or else the member's.
    /// With no `app`, the shop's own asks.
    pub(crate) async fn connect(
        &self,
        member: &Member,
        typed: &str,
        app: Option<&str>,
    ) -> Served<(ShopDomain, OauthState)> {
        let shop = self.typed_shop(typed)?;
        let (app, tenant) = match app {
            Some(called) => {
                let app = self.usable_app(Reach::of(member), called).await?;
                (app.further_id().map(str::to_owned), app.tenant.clone())
            }
            None => (self.base.store.shop(&shop).await?.and_then(|row| row.app), None),
        };
        let tenant = tenant.unwrap_or_else(|| member.tenant.clone());
        self.require_free(&shop, &tenant).await?;
        Ok(grant(member, shop, app, Some(tenant)))
    }

    /// A code grant to begin, which leaves the shop in its tenant.
    pub(crate) async fn reauthorize(&self, member: &Member, typed: &str) -> Served<(ShopDomain, OauthState)> {
        let shop = self.shop(Reach::of(member), typed).await?;
        Ok(grant(member, shop.domain, shop.app, None))
    }

    /// Redeems a callback's code, for whoever began the grant.
    pub(crate) async fn finish_code_grant(
        &self,
        connections: &Connections,
        shop: &ShopDomain,
        state: &OauthState,
        code: SecretString,
    ) -> Served<()> {
        let Some(staff_id) = state.staff_id else {
            return connections.acting_as(Actor::Consent).redeem_code(shop, state, code).await;
        };
        let member = self.base.store.member(staff_id).await?;
        let member = member
            .ok_or_else(|| Refusal::Forbidden("the account that began this has been removed".to_owned()))?;
        // The shop may have changed hands while the consent screen was open.
        match &state.tenant {
            Some(tenant) => self.require_free(shop, tenant).await?,
            None => self.shop(Reach::of(&member), shop.as_str()).await.map(drop)?,
        }
        let base = &self.base.acting_as(Actor::Staff(member.email));
        connections.acting_as(base.actor.clone()).redeem_code(shop, state, code).await?;
        match &state.tenant {
            Some(tenant) => Staff { base }.take_shop(self.base.store.begin().await?, shop, tenant).await,
            None => Ok(()),
        }
    }

    /// A link for the shop's merchant. It works once, for that shop alone.
    pub(crate) async fn invite_shop(&self, member: &Member, typed: &str) -> Served<String> {
        let (shop, ticket) = (self.typed_shop(typed)?, Ticket::new());
        self.require_free(&shop, &member.tenant).await?;
        self.base
            .store
            .add_invitation(&ticket.digest(), &shop, member.id, self.base.now() + INVITATION_LIFETIME)
            .await?;
        Ok(format!("{}/invitation?token={}", self.base.settings.app_url, ticket.expose()))
    }

    /// The invited shop, and who invited it.
    pub(crate) async fn invitation(&self, token: &str) -> Served<(ShopDomain, Member)> {
        Ok(self
            .base
            .store
            .invitation(&digest(token), self.base.now())
            .await?
            .ok_or(Setback::InvitationSpent)?)
    }

    /// Who invited this merchant's shop, if it can still accept.
    pub(crate) async fn inviter(&self, merchant: &Merchant, token: &str) -> Served<Member> {
        let (shop, inviter) = self.invitation(token).await?;
        if shop != *merchant.shop() {
            return Err(Setback::InvitationElsewhere(merchant.shop().clone()).into());
        }
        if self.base.store.is_taken(&shop, &inviter.tenant).await? {
            return Err(Setback::Taken.into());
        }
        Ok(inviter)
    }

    pub(crate) async fn accept_invitation(&self, merchant: &Merchant, token: &str) -> Served<()> {
        let inviter = self.inviter(merchant, token).await?;
        let mut tx = self.base.store.begin().await?;
        if !tx.spend_invitation(&digest(token)).await? {
            return Err(Setback::InvitationSpent.into());
        }
        self.take_shop(tx, merchant.shop(), &inviter.tenant).await
    }

    /// The App Store's review allows no install that starts from a typed domain.
    fn typed_shop(&self, typed: &str) -> Served<ShopDomain> {
        if self.base.settings.app_store {
            let why = "merchants install this app from the Shopify App Store: an administrator then moves the shop to its tenant";
            return Err(Refusal::Forbidden(why.to_owned()));
        }
        Ok(ShopDomain::from_input(typed)?)
    }

    async fn require_free(&self, shop: &ShopDomain, tenant: &str) -> Served<()> {
        if self.base.store.is_taken(shop, tenant).await? { Err(taken(shop)) } else { Ok(()) }
    }
}

fn grant(
    member: &Member,
    shop: ShopDomain,
    app: Option<String>,
    tenant: Option<String>,
) -> (ShopDomain, OauthState) {
    let return_to = format!("/settings/shops/{shop}?connected=1");
    (shop, OauthState { staff_id: Some(member.id), tenant, return_to, app })
}
