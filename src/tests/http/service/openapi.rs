//! `/openapi.json` against the router.

use std::collections::BTreeSet;

use crate::tests::support::*;

/// axum cannot list its routes, so they are read from where they are declared.
const ROUTERS: [&str; 3] = [
    include_str!("../../../http/shopify/mod.rs"),
    include_str!("../../../http/service/mod.rs"),
    include_str!("../../../http/service/fulfilment/mod.rs"),
];

async fn document(app: &TestApp) -> Value {
    app.get("/openapi.json").fetch().await.expect(200).json()
}

/// Every value of this field, at any depth.
fn all_named<'a>(value: &'a Value, name: &str) -> Vec<&'a Value> {
    let children: Vec<_> = match value {
        Value::Object(fields) => fields.values().collect(),
        Value::Array(items) => items.iter().collect(),
        _ => Vec::new(),
    };
    children.into_iter().flat_map(|child| all_named(child, name)).chain(value.get(name)).collect()
}

fn keys(object: &Value) -> BTreeSet<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

#[tokio::test]
async fn every_api_oauth_and_webhook_route_is_listed_with_exactly_its_methods() {
    let (_world, app, _shop, service) = with_key(true).await;
    let document = document(&app).await;
    let covered = |path: &str| {
        ["/v1/shops", "/v1/events", "/v1/endpoints", "/v1/topics", "/shopify/oauth", "/shopify/webhooks"]
            .iter()
            .any(|start| path.starts_with(start))
    };
    let declared = ROUTERS.iter().flat_map(|source| source.split(".route(").skip(1));
    let declared = declared.map(|call| call.split('"').nth(1).unwrap().replace('*', ""));
    let declared: BTreeSet<_> = declared.filter(|path| covered(path)).collect();
    let listed = keys(&document["paths"]).into_iter().filter(|path| covered(path)).map(str::to_owned);
    assert_eq!(listed.collect::<BTreeSet<_>>(), declared);
    assert!(declared.len() >= 9, "{declared:?}");

    for (path, item) in document["paths"].as_object().unwrap() {
        let address = path.replace("{shop}", "a").replace("{path}", "shop.json");
        for method in [Method::GET, Method::POST, Method::PUT, Method::DELETE, Method::PATCH] {
            let is_listed = item.get(method.as_str().to_lowercase()).is_some();
            let reply = app.request(method.clone(), &address).bearer_auth(&service.key).fetch().await;
            assert_eq!(reply.status != 405, is_listed, "{method} {path}: {reply:?}");
        }
    }
}

#[tokio::test]
async fn every_reference_resolves_and_every_operation_has_its_own_id_and_its_parameters() {
    let document = document(&World::new().await.start(&[]).await).await;
    let references = all_named(&document, "$ref");
    assert!(references.len() >= 10);
    for reference in references {
        assert!(document.pointer(&reference.as_str().unwrap()[1..]).is_some(), "{reference}");
    }
    for requirement in all_named(&document, "security").into_iter().flat_map(|list| list.as_array().unwrap())
    {
        assert!(
            keys(requirement).is_subset(&keys(&document["components"]["securitySchemes"])),
            "{requirement}"
        );
    }
    let mut ids = BTreeSet::new();
    for (path, item) in document["paths"].as_object().unwrap() {
        for operation in item.as_object().unwrap().values() {
            assert!(ids.insert(operation["operationId"].as_str().unwrap()), "{path}");
            let parameters = operation["parameters"].as_array().into_iter().flatten();
            let in_path = parameters.filter(|parameter| parameter["in"] == "path");
            assert_eq!(in_path.count(), path.matches('{').count(), "{path}");
        }
    }
}

#[tokio::test]
async fn the_schemas_name_the_fields_that_the_replies_have() {
    let (_world, app, shop, service) = with_key(false).await;
    app.deliver(&shop, "orders/create", order_body(1, json!({}))).await;
    let document = document(&app).await;
    let (shops, orders) = (service.get("shops").await.json(), service.get("shops/a/orders").await.json());
    for (schema, reply) in [
        ("ShopsPage", &shops),
        ("Shop", &shops["shops"][0]),
        ("OrdersPage", &orders),
        ("Order", &orders["orders"][0]),
        ("Problem", &service.get("nothing").await.json()),
    ] {
        assert_eq!(keys(&document["components"]["schemas"][schema]["properties"]), keys(reply), "{schema}");
    }
}
