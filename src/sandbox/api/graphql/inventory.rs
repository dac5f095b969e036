//! Inventory items, their levels, and locations.

use async_graphql::{Context, ID, Object, Result, SimpleObject};

use super::{
    common::{Count, DateTime, UnsignedInt64, caller, global_id, parse_id, require},
    paging::{Connection, Listing},
    products::{self, ProductVariant},
};
use crate::sandbox::{
    api::{Caller, search::Field},
    state::{
        product_payloads::level_id,
        products::{self as records, Level, MAX_LOCATIONS, Variant},
    },
};

const SCOPE: &str = "read_inventory";
const LOCATIONS: &str = "read_locations";

/// Either scope shows an item, though only one shows its levels.
fn require_items<'a>(context: &Context<'a>) -> Result<&'a Caller> {
    require(context, if caller(context)?.scopes.allows(products::SCOPE) { products::SCOPE } else { SCOPE })
}

#[derive(Default)]
pub(super) struct InventoryQueries;

#[Object]
impl InventoryQueries {
    async fn inventory_items(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
        query: Option<String>,
        #[graphql(default_with = "Some(false)")] reverse: Option<bool>,
    ) -> Result<Connection<InventoryItem>> {
        let listing = Listing { first, after, query, sort: Field::Id, reverse };
        require_items(context)?.read(|shop, app| {
            let items = shop.products.values().flat_map(|product| &product.variants);
            listing.page(context, app, items, |item| InventoryItem(item.clone()))
        })?
    }

    async fn inventory_item(&self, context: &Context<'_>, id: ID) -> Result<Option<InventoryItem>> {
        InventoryItem::find(context, &id)
    }

    async fn locations(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
        #[graphql(default_with = "Some(false)")] include_inactive: Option<bool>,
        #[graphql(default_with = "Some(false)")] include_legacy: Option<bool>,
    ) -> Result<Connection<Location>> {
        require(context, LOCATIONS)?.read(|shop, _| {
            let all = (0..MAX_LOCATIONS).filter_map(|number| shop.location(number));
            let shown = all
                .filter(|each| each.is_active || include_inactive == Some(true))
                .filter(|each| !each.is_legacy || include_legacy == Some(true));
            Connection::page(context, shown.map(Location), first, after)
        })?
    }
}

#[derive(Clone)]
pub(super) struct InventoryItem(pub Variant);

impl InventoryItem {
    pub fn find(context: &Context<'_>, id: &ID) -> Result<Option<Self>> {
        let id = parse_id("InventoryItem", id)?;
        require_items(context)?.read(|shop, _| shop.item(id).cloned().map(Self))
    }
}

#[Object]
impl InventoryItem {
    pub async fn id(&self) -> ID {
        global_id("InventoryItem", self.0.item_id())
    }

    async fn legacy_resource_id(&self) -> UnsignedInt64 {
        UnsignedInt64(self.0.item_id().to_string())
    }

    async fn sku(&self) -> Option<&str> {
        self.0.sku.as_deref()
    }

    async fn tracked(&self) -> bool {
        self.0.is_tracked
    }

    async fn locations_count(&self, context: &Context<'_>) -> Result<Option<Count>> {
        require(context, SCOPE)?.read(|shop, _| {
            // The schema does not say whether inactive levels count. Leaving them out is the awkward reading.
            let locations = self.0.levels.keys().filter_map(|number| shop.location(*number));
            Count::up_to(locations.filter(|each| each.is_active).count(), None)
        })?
    }

    async fn updated_at(&self) -> DateTime {
        DateTime::at(self.0.updated_at)
    }

    async fn variants(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<Connection<ProductVariant>>> {
        let variant =
            require(context, products::SCOPE)?.read(|shop, _| ProductVariant::of(shop, self.0.id))?;
        Connection::page(context, variant.into_iter(), first, after).map(Some)
    }

    async fn inventory_levels(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
        #[graphql(default_with = "Some(false)")] include_inactive: Option<bool>,
    ) -> Result<Connection<InventoryLevel>> {
        require(context, SCOPE)?.read(|shop, _| {
            let levels = self.0.levels.iter().filter_map(|(number, level)| {
                let location =
                    shop.location(*number).filter(|each| each.is_active || include_inactive == Some(true))?;
                Some(InventoryLevel { item_id: self.0.item_id(), level: *level, location })
            });
            Connection::page(context, levels, first, after)
        })?
    }
}

#[derive(Clone)]
pub(super) struct InventoryLevel {
    item_id: u64,
    level: Level,
    location: records::Location,
}

#[derive(SimpleObject)]
struct InventoryQuantity {
    name: String,
    quantity: i32,
}

#[Object]
impl InventoryLevel {
    async fn id(&self) -> ID {
        ID(level_id(self.item_id, &self.location))
    }

    async fn is_active(&self) -> bool {
        self.location.is_active
    }

    async fn created_at(&self) -> DateTime {
        DateTime::at(self.level.created_at)
    }

    async fn updated_at(&self) -> DateTime {
        DateTime::at(self.level.updated_at)
    }

    async fn location(&self) -> Location {
        Location(self.location.clone())
    }

    async fn quantities(&self, names: Vec<String>) -> Result<Vec<InventoryQuantity>> {
        let Level { available, committed, .. } = self.level;
        let quantity = |name: String| {
            let quantity = match name.as_str() {
                "available" => available,
                "committed" => committed,
                "on_hand" => available.saturating_add(committed),
                "damaged" | "incoming" | "quality_control" | "reserved" | "safety_stock" => 0,
                _ => return Err("The quantity name is not valid.".into()),
            };
            Ok(InventoryQuantity { name, quantity })
        };
        names.into_iter().map(quantity).collect()
    }
}

#[derive(Clone)]
pub(super) struct Location(records::Location);

#[Object]
impl Location {
    async fn id(&self) -> ID {
        global_id("Location", self.0.id)
    }

    async fn name(&self, context: &Context<'_>) -> Result<&str> {
        require(context, LOCATIONS).map(|_| self.0.name.as_str())
    }

    async fn is_active(&self, context: &Context<'_>) -> Result<bool> {
        require(context, LOCATIONS).map(|_| self.0.is_active)
    }
}
