//! `/openapi.json`, generated from the handlers.

use axum::Json;
use utoipa::{
    Modify, OpenApi,
    openapi::{
        self,
        security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityScheme},
    },
};

use super::{oauth, operator, proxy, v1, webhooks};

#[derive(OpenApi)]
#[openapi(
    info(title = "Shopmoor", description = "Call any of a tenant's connected shops without handling Shopify's tokens."),
    paths(
        v1::shops::list,
        v1::shops::show,
        v1::orders::list,
        v1::admin::graphql,
        v1::admin::rest_read,
        v1::admin::rest_write,
        oauth::authorize,
        oauth::callback,
        webhooks::receive,
        proxy::show,
        operator::health,
        operator::readiness,
        operator::metrics,
    ),
    modifiers(&Finish),
)]
struct Routes;

struct Finish;

impl Modify for Finish {
    fn modify(&self, document: &mut openapi::OpenApi) {
        let bearer = || SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
        let header = SecurityScheme::ApiKey(ApiKey::Header(ApiKeyValue::new("X-Shopify-Access-Token")));
        let schemes = [("api_key", bearer()), ("api_key_header", header), ("metrics_token", bearer())];
        document.components.get_or_insert_default().add_security_schemes_from_iter(schemes);

        let paths = &mut document.paths.paths;
        if let Some(webhooks) = paths.get("/shopify/webhooks").cloned() {
            paths.insert("/shopify/oauth/uninstall".to_owned(), webhooks);
        }
        // One handler can serve several routes or methods, and each operation needs a name of its own.
        for (path, item) in paths {
            let operations = [
                ("get", &mut item.get),
                ("post", &mut item.post),
                ("put", &mut item.put),
                ("delete", &mut item.delete),
            ];
            let words = path.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
            let name = words.collect::<Vec<_>>().join("_");
            for (method, operation) in operations {
                operation
                    .iter_mut()
                    .for_each(|operation| operation.operation_id = Some(format!("{method}_{name}")));
            }
        }
    }
}

pub(super) async fn show() -> Json<openapi::OpenApi> {
    Json(Routes::openapi())
}
