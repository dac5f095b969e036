//! Products, their variants, and each variant's stock at the shop's locations.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Shop, product_payloads};

pub(crate) const MAX_PRODUCTS: usize = 200_000;
pub(crate) const MAX_VARIANTS: usize = 2048;
pub(crate) const LOCATION_NAMES: [&str; 3] = ["Main warehouse", "High Street shop", "Parcel Partners"];
/// Above 2^53, as orders' are.
const FIRST_PRODUCT_ID: u64 = 93_000_000_000_000_001;
const IDS_PER_SHOP: u64 = 1_000_000_000_000;
/// A product's id is followed by its variants', and halfway to the next by their inventory items'.
const IDS_PER_PRODUCT: u64 = 100_000;
const ITEM_IDS: u64 = IDS_PER_PRODUCT / 2;
/// The numbers below are those of the catalogue, to which orders refer.
const FIRST_FREE_NUMBER: u64 = 100;
pub(crate) const MAX_LOCATIONS: u16 = 200;
const FIRST_LOCATION_ID: u64 = 61_000_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, async_graphql::Enum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ProductStatus {
    Active,
    Archived,
    Draft,
    Unlisted,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Product {
    pub id: u64,
    pub title: String,
    pub handle: String,
    pub status: ProductStatus,
    pub created_at: i64,
    pub updated_at: i64,
    pub variants: Vec<Variant>,
    variants_made: u64,
}

/// With its inventory item.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Variant {
    pub id: u64,
    pub title: String,
    pub sku: Option<String>,
    pub barcode: Option<String>,
    pub price: u64,
    pub is_tracked: bool,
    pub created_at: i64,
    /// The item's. A change of stock leaves it alone.
    pub updated_at: i64,
    /// By the location's number.
    pub levels: BTreeMap<u16, Level>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Level {
    pub available: i32,
    pub committed: i32,
    #[serde(default)]
    pub created_at: i64,
    pub updated_at: i64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Location {
    pub id: u64,
    pub name: String,
    pub is_active: bool,
    /// A fulfillment service's, which `locations` hides by default.
    pub is_legacy: bool,
}

impl Variant {
    pub fn item_id(&self) -> u64 {
        self.id + ITEM_IDS
    }
}

impl Product {
    /// Stocked at the first two locations. None once the product has no room for it.
    pub fn add_variant(&mut self, now: i64) -> Option<&mut Variant> {
        if self.variants.len() >= MAX_VARIANTS || self.variants_made + 1 >= ITEM_IDS {
            return None;
        }
        self.variants_made += 1;
        let (number, serial) = (self.variants_made, self.id / IDS_PER_PRODUCT % 1_000_000);
        let level = |available| Level { available, committed: 0, created_at: now, updated_at: now };
        self.variants.push(Variant {
            id: self.id + number,
            title: format!("Size {number}"),
            sku: Some(format!("SKU-{serial}-{number}")),
            barcode: number.is_multiple_of(2).then(|| format!("50{serial:06}{number:05}")),
            price: 1000 + number % 10 * 250,
            is_tracked: true,
            created_at: now,
            updated_at: now,
            levels: [(0, level(40)), (1, level(5))].into(),
        });
        self.variants.last_mut()
    }
}

impl Shop {
    pub fn product_id(&self, number: u64) -> u64 {
        FIRST_PRODUCT_ID + self.serial * IDS_PER_SHOP + number * IDS_PER_PRODUCT
    }

    fn insert_product(&mut self, number: u64, title: &str, now: i64) -> &mut Product {
        let id = self.product_id(number);
        let words = title.split(|each: char| !each.is_alphanumeric()).filter(|word| !word.is_empty());
        self.products.entry(id).or_insert(Product {
            id,
            title: title.to_owned(),
            handle: words.collect::<Vec<_>>().join("-").to_lowercase(),
            status: ProductStatus::Active,
            created_at: now,
            updated_at: now,
            variants: Vec::new(),
            variants_made: 0,
        })
    }

    /// Without telling the app.
    pub fn add_product(&mut self, title: Option<&str>, variants: usize, now: i64) -> &mut Product {
        self.products_made += 1;
        let number = FIRST_FREE_NUMBER + self.products_made;
        let product = self.insert_product(number, title.unwrap_or(&format!("Product {number}")), now);
        (0..variants).for_each(|_| _ = product.add_variant(now));
        product
    }

    /// Adds the products that the shop's orders are for.
    pub fn stock_catalogue(&mut self, now: i64) {
        for index in 0..self.catalogue.len() {
            let listed = self.catalogue.product(index);
            let product = self.insert_product(listed.number, listed.title, now);
            if product.variants_made == 0
                && let Some(variant) = product.add_variant(now)
            {
                variant.title = listed.variant.unwrap_or("Default Title").to_owned();
                (variant.sku, variant.price) = (Some(listed.sku.to_owned()), listed.price);
                variant.levels.entry(0).and_modify(|level| level.available = 12 + index as i32 * 17 % 60);
            }
        }
    }

    /// The product of a catalogue's line, and its variant, unless they have been deleted.
    pub fn sold_as(&self, number: u64) -> (Option<&Product>, Option<&Variant>) {
        let product = self.products.get(&self.product_id(number));
        (product, product.and_then(|product| product.variants.iter().find(|each| each.id == product.id + 1)))
    }

    /// The product that a variant's or an inventory item's id belongs to.
    pub fn product_of(&self, part_id: u64) -> Option<&Product> {
        self.products.range(..part_id).next_back().map(|(_, product)| product)
    }

    pub fn item(&self, id: u64) -> Option<&Variant> {
        self.product_of(id)?.variants.iter().find(|variant| variant.item_id() == id)
    }

    pub fn location(&self, number: u16) -> Option<Location> {
        let usual = || Some(self.new_location(number, LOCATION_NAMES.get(usize::from(number))?));
        self.changed_locations.get(&number).cloned().or_else(usual)
    }

    pub fn new_location(&self, number: u16, name: &str) -> Location {
        Location {
            id: FIRST_LOCATION_ID + self.serial * u64::from(MAX_LOCATIONS) + u64::from(number),
            name: name.to_owned(),
            is_active: true,
            is_legacy: usize::from(number) == LOCATION_NAMES.len() - 1,
        }
    }

    pub fn announce_product(&mut self, topic: &str, id: u64) {
        if let Some(product) = self.products.get(&id) {
            self.announce(topic, product_payloads::product(self, product));
        }
    }

    pub fn announce_level(&mut self, topic: &str, item_id: u64, location: u16) {
        if let Some((item, place)) = self.item(item_id).zip(self.location(location)) {
            self.announce(topic, product_payloads::level(self, item, &place, item.levels.get(&location)));
        }
    }
}
