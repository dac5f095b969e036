//! The control actions that change products, stock and locations.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Id, Rejection, shops::check_name};
use crate::sandbox::state::{
    DAY, Shop, product_payloads,
    products::{Level, MAX_LOCATIONS, MAX_PRODUCTS, MAX_VARIANTS, Product, ProductStatus},
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NewProduct {
    title: Option<String>,
    variants: Option<usize>,
    tracked: Option<bool>,
    pub webhook: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProductSeeding {
    #[serde(default)]
    count: usize,
    variants: Option<usize>,
    /// Adds the products that the shop's orders are for.
    #[serde(default)]
    catalogue: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProductChange {
    id: Id,
    title: Option<String>,
    status: Option<ProductStatus>,
    /// These two are the first variant's.
    sku: Option<String>,
    price: Option<u32>,
    #[serde(default)]
    add_variant: bool,
    #[serde(default)]
    remove_variant: bool,
    /// Leaves `updatedAt` alone, and sends no webhook.
    #[serde(default)]
    silent: bool,
    webhook: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StockChange {
    /// The inventory item's.
    id: Id,
    #[serde(default)]
    location: u16,
    available: Option<i32>,
    committed: Option<i32>,
    #[serde(default)]
    disconnect: bool,
    pub webhook: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LocationChange {
    location: u16,
    name: Option<String>,
    active: Option<bool>,
}

impl ProductChange {
    pub fn sends_webhooks(&self) -> bool {
        self.webhook.unwrap_or(!self.silent)
    }
}

fn check_room(shop: &Shop, count: usize, variants: Option<usize>) -> Result<usize, Rejection> {
    let variants = Some(variants.unwrap_or(2)).filter(|count| (1..=MAX_VARIANTS).contains(count));
    let variants = variants.ok_or_else(|| format!("variants must be between 1 and {MAX_VARIANTS}"))?;
    let held: usize = shop.products.values().map(|product| product.variants.len()).sum();
    if count.saturating_mul(variants).saturating_add(held) > MAX_PRODUCTS * 5
        || shop.products.len() + count > MAX_PRODUCTS
    {
        return Err(format!(
            "a shop holds at most {MAX_PRODUCTS} products, with five times as many variants"
        )
        .into());
    }
    Ok(variants)
}

fn find(shop: &mut Shop, id: Id) -> Result<&mut Product, Rejection> {
    shop.products.get_mut(&id.0).ok_or_else(|| format!("there is no product {}", id.0).into())
}

fn announce_items(shop: &mut Shop, items: &[u64]) {
    for item in items {
        (0..2).for_each(|location| shop.announce_level("inventory_levels/connect", *item, location));
    }
}

pub(super) fn create(shop: &mut Shop, new: NewProduct, now: i64) -> Result<Value, Rejection> {
    let (variants, title) = (check_room(shop, 1, new.variants)?, new.title.map(check_name).transpose()?);
    let product = shop.add_product(title.as_deref(), variants, now);
    for variant in product.variants.iter_mut().filter(|_| new.tracked == Some(false)) {
        variant.is_tracked = false;
        variant.levels.values_mut().for_each(|level| level.available = 0);
    }
    let items: Vec<_> = product.variants.iter().map(|variant| variant.item_id()).collect();
    let (id, name) = (product.id, product.title.clone());
    shop.announce_product("products/create", id);
    announce_items(shop, &items);
    Ok(
        json!({ "id": id.to_string(), "name": name, "inventory_item_ids": items.iter().map(u64::to_string).collect::<Value>() }),
    )
}

pub(super) fn seed(shop: &mut Shop, seeding: &ProductSeeding, now: i64) -> Result<(), Rejection> {
    let variants = check_room(shop, seeding.count, seeding.variants)?;
    for remaining in (1..=seeding.count as i64).rev() {
        shop.add_product(None, variants, now - DAY - remaining * 60);
    }
    if seeding.catalogue {
        shop.stock_catalogue(now - DAY);
    }
    Ok(())
}

pub(super) fn update(shop: &mut Shop, change: ProductChange, now: i64) -> Result<(), Rejection> {
    let (title, sku) = (change.title.map(check_name).transpose()?, change.sku.map(check_name).transpose()?);
    let product = find(shop, change.id)?;
    if change.remove_variant && product.variants.len() == 1 {
        return Err("a product keeps at least one variant".into());
    }
    let time = |before: i64| if change.silent { before } else { before.max(now) };
    let added = change.add_variant.then(|| product.add_variant(now).map(|variant| variant.item_id()));
    let added = added.map(|item| item.ok_or("the product has no room for another variant")).transpose()?;
    let removed = change.remove_variant.then(|| product.variants.remove(0));
    product.title = title.unwrap_or(product.title.clone());
    (product.status, product.updated_at) =
        (change.status.unwrap_or(product.status), time(product.updated_at));
    let first = &mut product.variants[0];
    first.price = change.price.map_or(first.price, u64::from);
    let renamed = sku.map(|sku| {
        (first.sku, first.updated_at) = (Some(sku), time(first.updated_at));
        first.clone()
    });
    shop.announce_product("products/update", change.id.0);
    announce_items(shop, added.as_slice());
    if let Some(item) = renamed {
        shop.announce("inventory_items/update", product_payloads::item(shop, &item));
    }
    if let Some(item) = removed {
        shop.announce("inventory_items/delete", product_payloads::deleted_item(&item));
    }
    Ok(())
}

pub(super) fn delete(shop: &mut Shop, id: Id) -> Result<(), Rejection> {
    let variants = std::mem::take(&mut find(shop, id)?.variants);
    shop.products.remove(&id.0);
    shop.announce("products/delete", json!({ "id": id.0 }));
    variants
        .iter()
        .for_each(|item| shop.announce("inventory_items/delete", product_payloads::deleted_item(item)));
    Ok(())
}

pub(super) fn set_stock(shop: &mut Shop, change: &StockChange, now: i64) -> Result<(), Rejection> {
    let (id, location) = (change.id.0, change.location);
    shop.location(location).ok_or_else(|| format!("there is no location {location}"))?;
    let product_id = shop.item(id).and(shop.product_of(id)).map(|product| product.id);
    let product = find(shop, Id(product_id.ok_or_else(|| format!("there is no inventory item {id}"))?))?;
    let mut topic = None;
    for item in product.variants.iter_mut().filter(|variant| variant.item_id() == id) {
        if change.disconnect {
            topic = item.levels.remove(&location).map(|_| "inventory_levels/disconnect");
            continue;
        }
        // A change to what is committed alone fires no webhook.
        topic = match item.levels.contains_key(&location) {
            true => change.available.map(|_| "inventory_levels/update"),
            false => Some("inventory_levels/connect"),
        };
        let level = item.levels.entry(location).or_insert(Level { created_at: now, ..Level::default() });
        level.available = change.available.unwrap_or(level.available);
        level.committed = change.committed.unwrap_or(level.committed);
        if topic.is_some() {
            level.updated_at = now;
        }
    }
    if let Some(topic) = topic {
        product.updated_at = product.updated_at.max(now);
        let product_id = product.id;
        shop.announce_level(topic, id, location);
        shop.announce_product("products/update", product_id);
    }
    Ok(())
}

pub(super) fn set_location(shop: &mut Shop, change: LocationChange) -> Result<(), Rejection> {
    let number = change.location;
    if number >= MAX_LOCATIONS {
        return Err(format!("location must be below {MAX_LOCATIONS}").into());
    }
    let mut location =
        shop.location(number).unwrap_or_else(|| shop.new_location(number, &format!("Depot {}", number + 1)));
    location.name = change.name.map_or(Ok(location.name), check_name)?;
    location.is_active = change.active.unwrap_or(location.is_active);
    shop.changed_locations.insert(number, location);
    Ok(())
}
