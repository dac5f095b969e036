use axum::{Json, extract::RawQuery};
use serde::{Deserialize, Serialize};
use utoipa::{
    IntoParams, ToSchema,
    openapi::{ObjectBuilder, Type, schema::SchemaType},
};

use super::{Parameters, bad_cursor, one_of, page, refuse_filters};
use crate::{
    gateway::Gateway,
    http::{
        Site,
        problem::{ApiProblem, Reply},
    },
    model::{Reason, Scopes, ShopDomain, Status},
    store::shops::Shop,
};

#[derive(Serialize, ToSchema)]
#[schema(as = Shop)]
pub(crate) struct ShopBody {
    #[schema(example = "example.myshopify.com")]
    shop: String,
    #[schema(schema_with = statuses)]
    status: String,
    #[schema(schema_with = reasons, required = false)]
    reason: Option<String>,
    tenant: String,
    name: Option<String>,
    scopes: Vec<String>,
    missing_scopes: Vec<String>,
    #[schema(format = DateTime)]
    installed_at: String,
    #[schema(format = DateTime)]
    validated_at: Option<String>,
}

fn statuses() -> ObjectBuilder {
    one_of(Status::NAMES)
}

fn reasons() -> ObjectBuilder {
    ObjectBuilder::new()
        .description(Some("Why it is not active."))
        .schema_type(SchemaType::from_iter([Type::String, Type::Null]))
        .enum_values(Some(Reason::NAMES.iter().copied().map(Some).chain([None])))
}

impl ShopBody {
    fn of(site: &Site, shop: Shop) -> Self {
        let names = |scopes: &Scopes| scopes.iter().map(str::to_owned).collect();
        Self {
            shop: shop.domain.to_string(),
            status: shop.status.to_string(),
            reason: shop.reason.map(|reason| reason.to_string()),
            scopes: names(&shop.scopes),
            missing_scopes: names(&site.app.connections.missing_scopes(&shop)),
            installed_at: shop.installed_at.to_string(),
            validated_at: shop.validated_at.map(|time| time.to_string()),
            tenant: shop.tenant,
            name: shop.details.map(|details| details.name),
        }
    }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ShopsPage {
    shops: Vec<ShopBody>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Paging {
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    #[param(minimum = 1, maximum = 250, default = 50)]
    limit: Option<u32>,
}

/// List the tenant's shops, by domain
#[utoipa::path(
    get, path = "/v1/shops", tag = "Shops", params(Paging),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "One page", body = ShopsPage),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn list(
    site: Site,
    gateway: Gateway,
    Parameters((), paging): Parameters<(), Paging>,
    RawQuery(query): RawQuery,
) -> Reply<Json<ShopsPage>> {
    refuse_filters(query, &["status", "state"], "limit and cursor")?;
    let after =
        paging.cursor.map(|cursor| ShopDomain::parse(&cursor)).transpose().map_err(|_| bad_cursor())?;
    let after = after.map(String::from).unwrap_or_default();
    let fetch = |limit| gateway.shops(&after, limit);
    let (shops, next_cursor) = page(paging.limit, fetch, |shop| shop.domain.to_string()).await?;
    Ok(Json(ShopsPage {
        shops: shops.into_iter().map(|shop| ShopBody::of(&site, shop)).collect(),
        next_cursor,
    }))
}

/// Show one shop's connection
#[utoipa::path(
    get, path = "/v1/shops/{shop}", tag = "Shops",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name")),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The shop", body = ShopBody),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn show(
    site: Site,
    gateway: Gateway,
    Parameters(shop, _): Parameters<String>,
) -> Reply<Json<ShopBody>> {
    Ok(Json(ShopBody::of(&site, gateway.shop(&shop).await?)))
}
