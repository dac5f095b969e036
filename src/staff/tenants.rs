use super::{Reach, Staff};
use crate::{
    base::{Refusal, Served},
    events,
    model::{Area, ShopDomain, Tenant, text::one_line},
    shopify::admin::TokenError,
    store::{Tx, shops::Shop},
};

const MOST_LISTED: i64 = 2000;

/// A tidy name, and the id made from it. An id never has a dot, so it cannot be a shop's own tenant's.
pub(super) fn name_and_id(text: &str) -> Served<(String, String)> {
    let name = one_line(text, 80);
    let lower = name.to_lowercase();
    let id = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-");
    if id.is_empty() {
        Err(Refusal::BadInput("the business needs a name with a letter or a digit in it".to_owned()))
    } else {
        Ok((name, id))
    }
}

impl Staff<'_> {
    pub(crate) async fn tenants(&self, reach: Reach<'_>) -> Served<Vec<Tenant>> {
        reach.require_everything()?;
        Ok(self.base.store.tenants(MOST_LISTED).await?)
    }

    /// Gives the new tenant's id.
    pub(crate) async fn create_tenant(&self, reach: Reach<'_>, name: &str) -> Served<String> {
        reach.require_everything()?;
        let (name, id) = name_and_id(name)?;
        let mut tx = self.base.store.begin().await?;
        if !tx.add_tenant(&id, &name, self.base.now()).await? {
            return Err(Refusal::Conflict(format!(
                "there is already a tenant with the id {id}: choose another name"
            )));
        }
        self.commit_logged(tx, Area::Staff, Some(&id), &format!("created the tenant {name}")).await?;
        Ok(id)
    }

    /// A tenant out of reach is as unknown as one that does not exist.
    pub(crate) async fn tenant_name(&self, reach: Reach<'_>, tenant: &str) -> Served<String> {
        let id = one_line(tenant, 300);
        let name = self.base.store.tenant_name(&id).await?.filter(|_| id == tenant && reach.covers(tenant));
        name.ok_or_else(|| {
            Refusal::NotFound(format!("there is no tenant with the id {id}: see the list of tenants"))
        })
    }

    pub(crate) async fn move_shop(&self, reach: Reach<'_>, shop: &ShopDomain, tenant: &str) -> Served<()> {
        reach.require_everything()?;
        self.tenant_name(reach, tenant).await?;
        let mut tx = self.base.store.begin().await?;
        let row = locked(&mut tx, shop).await?;
        self.commit_move(tx, &row, tenant).await
    }

    /// Moves a shop whose merchant has agreed, unless another staffed tenant has it.
    pub(super) async fn take_shop(&self, mut tx: Tx, shop: &ShopDomain, tenant: &str) -> Served<()> {
        let row = locked(&mut tx, shop).await?;
        if tx.is_taken(shop, tenant).await? {
            return Err(taken(shop));
        }
        self.commit_move(tx, &row, tenant).await
    }

    async fn commit_move(&self, mut tx: Tx, row: &Shop, tenant: &str) -> Served<()> {
        if row.tenant != tenant {
            self.base.move_to_tenant(&mut tx, &row.domain, tenant).await?;
            events::shop_changed(self.base, &mut tx, row).await?;
        }
        Ok(tx.commit().await?)
    }
}

pub(super) async fn locked(tx: &mut Tx, shop: &ShopDomain) -> Served<Shop> {
    Ok(tx.lock_shop(shop).await?.ok_or_else(|| TokenError::NotConnected(shop.clone()))?)
}

pub(super) fn taken(shop: &ShopDomain) -> Refusal {
    Refusal::Conflict(format!("{shop} is linked to another business here: an administrator can move it"))
}

/// The id that a person means by an id in any case, or by the business's name.
pub(crate) fn tenant_id(typed: &str) -> Result<String, String> {
    match ShopDomain::parse(typed.trim()) {
        Ok(own_tenant) => Ok(own_tenant.into()),
        Err(_) => name_and_id(typed)
            .map(|(_, id)| id)
            .map_err(|_| "give an id from `shopmoor tenants list`".to_owned()),
    }
}
