//! `/openapi.json`, generated from the handlers.

use axum::Json;
use utoipa::{
    Modify, OpenApi,
    openapi::{
        self,
        security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityScheme},
    },
};

use super::{
    operator, service,
    shopify::{flow, oauth, proxy, webhooks},
};

#[derive(OpenApi)]
#[openapi(
    info(title = "Shopmoor", description = "Call any of a tenant's connected shops without handling Shopify's tokens."),
    paths(
        service::shops::list,
        service::shops::show,
        service::mirror::list_orders,
        service::mirror::show_order,
        service::mirror::list_products,
        service::mirror::show_product,
        service::mirror::list_inventory,
        service::mirror::show_sync,
        service::bulk::start,
        service::bulk::show,
        service::bulk::result,
        service::admin::graphql,
        service::admin::rest_read,
        service::admin::rest_write,
        service::usage::charge,
        service::verify::verify,
        service::events::list,
        service::events::topics,
        service::events::set_topics,
        service::endpoints::list,
        service::endpoints::create,
        service::endpoints::show,
        service::endpoints::change,
        service::endpoints::delete,
        service::endpoints::test,
        service::endpoints::replay,
        service::endpoints::rotate_secret,
        service::endpoints::attempts,
        oauth::authorize,
        oauth::callback,
        webhooks::receive,
        flow::receive,
        proxy::show,
        operator::health,
        operator::readiness,
        operator::metrics,
    ),
    components(schemas(crate::privacy::Redacted)),
    modifiers(&Finish),
)]
struct Routes;

/// What a generated client calls each operation that does not say so itself. One handler can serve several.
const OPERATIONS: [(&str, &str, &str); 24] = [
    ("get", "/v1/shops", "listShops"),
    ("get", "/v1/shops/{shop}", "getShop"),
    ("get", "/v1/shops/{shop}/orders", "listOrders"),
    ("get", "/v1/shops/{shop}/orders/{id}", "getOrder"),
    ("get", "/v1/shops/{shop}/products", "listProducts"),
    ("get", "/v1/shops/{shop}/products/{id}", "getProduct"),
    ("get", "/v1/shops/{shop}/inventory", "listInventory"),
    ("get", "/v1/shops/{shop}/sync", "getSync"),
    ("post", "/v1/shops/{shop}/bulk", "startBulkRun"),
    ("get", "/v1/shops/{shop}/bulk/{id}", "getBulkRun"),
    ("get", "/v1/shops/{shop}/bulk/{id}/result", "getBulkResult"),
    ("post", "/v1/shops/{shop}/graphql", "sendGraphql"),
    ("get", "/v1/shops/{shop}/rest/{path}", "restGet"),
    ("post", "/v1/shops/{shop}/rest/{path}", "restPost"),
    ("put", "/v1/shops/{shop}/rest/{path}", "restPut"),
    ("delete", "/v1/shops/{shop}/rest/{path}", "restDelete"),
    ("get", "/shopify/oauth/authorize", "beginCodeGrant"),
    ("get", "/shopify/oauth/callback", "finishCodeGrant"),
    ("post", "/shopify/webhooks", "receiveWebhook"),
    ("post", "/shopify/oauth/uninstall", "receiveUninstall"),
    ("get", "/shopify/proxy/{path}", "showCustomerOrders"),
    ("get", "/healthz", "checkHealth"),
    ("get", "/readyz", "checkReadiness"),
    ("get", "/metrics", "getMetrics"),
];

struct Finish;

impl Modify for Finish {
    fn modify(&self, document: &mut openapi::OpenApi) {
        let bearer = || SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
        let header = SecurityScheme::ApiKey(ApiKey::Header(ApiKeyValue::new("X-Shopify-Access-Token")));
        let schemes = [("api_key", bearer()), ("api_key_header", header), ("metrics_token", bearer())];
        document.components.get_or_insert_default().add_security_schemes_from_iter(schemes);

        document.webhooks = Some(service::event_schemas::pushed());

        let paths = &mut document.paths.paths;
        if let Some(webhooks) = paths.get("/shopify/webhooks").cloned() {
            paths.insert("/shopify/oauth/uninstall".to_owned(), webhooks);
        }
        for (method, path, id) in OPERATIONS {
            let operation = paths.get_mut(path).and_then(|item| match method {
                "get" => item.get.as_mut(),
                "post" => item.post.as_mut(),
                "put" => item.put.as_mut(),
                _ => item.delete.as_mut(),
            });
            operation.into_iter().for_each(|operation| operation.operation_id = Some(id.to_owned()));
        }
    }
}

pub(super) fn document() -> openapi::OpenApi {
    Routes::openapi().merge_from(service::fulfilment::Described::openapi())
}

pub(super) async fn show() -> Json<openapi::OpenApi> {
    Json(document())
}
