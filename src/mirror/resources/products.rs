//! Products, with their variants.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    feature::Topic,
    mirror::{
        news::{Changed, Deleted, topic},
        resource::{About, Count, Entry, Reference, Resource, Rows, digits},
    },
    model::text::{one_line, optional_line},
    store::mirror::Documents,
};

/// It is stored as it is shown, so a field that is added must be optional.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema))]
pub(crate) struct Product {
    id: String,
    pub title: String,
    handle: String,
    /// Shopify's own, in lower case, such as `active` or `draft`. Expect values that are new.
    pub status: String,
    #[cfg_attr(feature = "ssr", schema(value_type = String, format = DateTime))]
    updated_at: Timestamp,
    /// All of them, in the shop's own order.
    pub variants: Vec<Variant>,
    #[serde(skip)]
    created_at: Unstored,
}

/// Known only of a record that was just fetched, so it makes no difference between two.
#[derive(Clone, Default)]
struct Unstored(Option<Timestamp>);

impl PartialEq for Unstored {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema))]
pub(crate) struct Variant {
    id: String,
    title: String,
    #[cfg_attr(feature = "ssr", schema(required))]
    pub sku: Option<String>,
    #[cfg_attr(feature = "ssr", schema(required))]
    barcode: Option<String>,
    /// A decimal, in the shop's currency.
    pub price: String,
    inventory_item_id: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ProductNode {
    title: String,
    handle: String,
    status: String,
    created_at: Option<Timestamp>,
    updated_at: Timestamp,
    variants_count: Option<Count>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct VariantNode {
    id: String,
    title: String,
    sku: Option<String>,
    barcode: Option<String>,
    price: String,
    position: i64,
    inventory_item: Reference,
}

impl Resource for Product {
    const ABOUT: &'static About = &About {
        name: "products",
        job: "sync-products",
        scope: "read_products",
        event: "product",
        keys: &["id"],
        kind: "Product",
        root: "products",
        // The schema gives `active` as this term's default.
        filter: Some("status:active,archived,draft,unlisted"),
        parts: ("variants", ""),
        count: Some("productsCount"),
        has_pass: true,
        window: None,
        fragments: include_str!("products.graphql"),
        columns: &["id", "title", "handle", "status", "updated_at"],
        rows: Some(Rows {
            field: "variants",
            prefix: "variant_",
            columns: &["id", "title", "sku", "barcode", "price", "inventory_item_id"],
        }),
    };
    const TOPICS: &'static [Topic] = &[
        topic::<Self, Changed<Self>>("products/create"),
        topic::<Self, Changed<Self>>("products/update"),
        topic::<Self, Deleted<Self>>("products/delete"),
    ];
    type Head = ProductNode;
    type Part = VariantNode;
    type Shown = Self;
    type Shelf = Documents;

    fn read(id: i64, head: ProductNode, mut parts: Vec<VariantNode>) -> Result<Self, &'static str> {
        // One that moves while they are paged can come twice.
        parts.sort_by(|a, b| a.id.cmp(&b.id));
        parts.dedup_by(|a, b| a.id == b.id);
        parts.sort_by_key(|variant| variant.position);
        let variant = |node: VariantNode| -> Result<Variant, &str> {
            Ok(Variant {
                id: digits("ProductVariant", &node.id)?,
                title: one_line(&node.title, 1000),
                sku: optional_line(node.sku.as_deref(), 255),
                barcode: optional_line(node.barcode.as_deref(), 255),
                price: one_line(&node.price, 80),
                inventory_item_id: digits("InventoryItem", &node.inventory_item.id)?,
            })
        };
        Ok(Self {
            id: id.to_string(),
            title: one_line(&head.title, 255),
            handle: one_line(&head.handle, 255),
            status: one_line(&head.status, 60).to_lowercase(),
            created_at: Unstored(head.created_at),
            updated_at: head.updated_at,
            variants: parts.into_iter().map(variant).collect::<Result<_, _>>()?,
        })
    }

    fn id(&self) -> i64 {
        self.id.parse().unwrap_or_default()
    }

    fn updated_at(&self) -> Timestamp {
        self.updated_at
    }

    fn part_ids(&self) -> Vec<&str> {
        self.variants.iter().map(|variant| variant.id.as_str()).collect()
    }

    fn entries(&self) -> Vec<Entry<'_>> {
        let skus = self.variants.iter().filter_map(|variant| variant.sku.as_deref()).collect();
        vec![Entry { part: 0, skus, created_at: self.created_at.0, updated_at: self.updated_at }]
    }

    fn show(&self, _: i64) -> Option<Self> {
        Some(self.clone())
    }

    fn may_be_cut(head: &ProductNode, parts: &[Self::Part]) -> bool {
        head.variants_count.as_ref().is_none_or(|variants| variants.count != parts.len())
    }
}
