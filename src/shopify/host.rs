//! The `host` query parameter: the address of a shop's admin, in base64.

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};

use crate::model::ShopDomain;

/// The shop whose admin `host` names. Only Shopify's two shapes pass, and addresses are
/// always rebuilt from the shop, so `host` can never steer a redirect.
pub(crate) fn shop_of(host: &str) -> Option<ShopDomain> {
    let decoded = STANDARD_NO_PAD.decode(host.trim_end_matches('=')).ok()?;
    let address = std::str::from_utf8(&decoded).ok()?;
    match address.strip_prefix("admin.shopify.com/store/") {
        Some(name) => ShopDomain::from_name(name).ok(),
        None => ShopDomain::parse(address.strip_suffix("/admin")?).ok(),
    }
}

pub(crate) fn host_of(shop: &ShopDomain) -> String {
    STANDARD_NO_PAD.encode(format!("admin.shopify.com/store/{}", shop.name()))
}
