use serde::{Deserialize, Serialize};

/// A business, which has staff and shops.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tenant {
    /// Made from its name; for the tenant of an uninvited shop, that shop's domain.
    pub id: String,
    pub name: String,
    pub shops: i64,
    pub staff: i64,
}

/// One of a tenant's staff.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Member {
    pub id: i64,
    pub email: String,
    pub tenant: String,
    pub tenant_name: String,
    /// An administrator sees and manages every tenant.
    pub is_admin: bool,
    pub has_password: bool,
}

#[cfg(feature = "library")]
super::named_enum! {
    pub(crate) enum ShopFilter {
        All = "all",
        Attention = "attention",
        Healthy = "healthy",
        Invalid = "invalid",
        MissingScopes = "missing-scopes",
        Paused = "paused",
        Revoked = "revoked",
    }
}
