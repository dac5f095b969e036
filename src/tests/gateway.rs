//! What a key may not send. None of it may reach Shopify.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::support::*;

/// Documents that each run this mutation field, with the operation's name if one is needed.
fn spellings(field: &str) -> Vec<Value> {
    let alone = [
        "mutation { FIELD }",
        "mutation query { shop: FIELD }",
        "mutation{...F}fragment F on Mutation{...G}fragment G on Mutation{...F FIELD}",
        "mutation { ... on Mutation { ... @include(if: true) { FIELD } } }",
        "# query { shop { name } }\nmutation { FIELD }",
        "# query\rmutation { FIELD }",
        "\u{feff},\t,mutation\u{feff}{ FIELD }",
        "mutation($a: String = \"\"\" \\\"\"\" } # \"\"\") { __typename FIELD }",
        "subscription { FIELD }",
    ];
    let mut bodies = Vec::from(alone.map(|query| json!({ "query": query.replace("FIELD", field) })));
    let several = format!("query Read {QUERY} mutation Change {{ {field} }}");
    let names = [json!("Change"), json!("Read"), Value::Null];
    bodies.extend(names.map(|name| json!({ "query": several, "operationName": name })));
    bodies
}

/// An HTTP client would tidy the path before sending it. Gives the status.
async fn get_verbatim(service: &Service, path: &str) -> u16 {
    let mut socket = TcpStream::connect(service.url.strip_prefix("http://").unwrap()).await.unwrap();
    let headers = format!("host: localhost\r\nconnection: close\r\nauthorization: Bearer {}", service.key);
    socket.write_all(format!("GET /v1/{path} HTTP/1.1\r\n{headers}\r\n\r\n").as_bytes()).await.unwrap();
    let mut reply = String::new();
    socket.read_to_string(&mut reply).await.unwrap();
    reply.split(' ').nth(1).unwrap().parse().unwrap()
}

#[tokio::test]
async fn a_read_only_key_cannot_send_a_mutation_however_it_is_written() {
    let (_world, _app, shop, service) = with_key(false).await;
    let before = admin_calls(&shop).await;
    for body in spellings(FULFIL) {
        assert_contains(problem(&service.send(body).await, 403, "forbidden"), "make a read-write key");
    }
    let mutation = json!(format!("mutation {{ {FULFIL} }}"));
    for body in [
        format!(r#"{{ "query": "{QUERY}", "query": {mutation} }}"#),
        format!(r#"[{{ "query": "{QUERY}" }}, {{ "query": {mutation} }}]"#),
    ] {
        problem(
            &service.request(Method::POST, "shops/a/graphql").body(body).fetch().await,
            400,
            "bad_request",
        );
    }
    assert_eq!(admin_calls(&shop).await, before);
}

#[tokio::test]
async fn a_query_that_only_mentions_a_mutation_is_sent() {
    let (_world, _app, shop, service) = with_key(false).await;
    let query =
        "# mutation { appUninstall }\nquery mutation { mutation: shop { appUninstall: myshopifyDomain } }";
    assert_eq!(service.graphql(query).await.json()["data"]["mutation"]["appUninstall"], shop.as_str());
}

#[tokio::test]
async fn a_read_only_key_can_only_get_by_rest() {
    let (_world, _app, shop, service) = with_key(false).await;
    let (path, before) = ("shops/a/rest/orders/1.json", admin_calls(&shop).await);
    for method in [Method::POST, Method::PUT, Method::DELETE] {
        let request = service.request(method, path).header("x-http-method-override", "GET");
        assert_contains(problem(&request.fetch().await, 403, "forbidden"), "read-only");
    }
    for query in ["?_method=DELETE", "?a=1&%5Fmethod=PUT", "%3F_method=DELETE"] {
        problem(&service.get(&format!("{path}{query}")).await, 403, "forbidden");
    }
    problem(&service.request(Method::PATCH, path).fetch().await, 405, "method_not_allowed");
    assert_eq!(admin_calls(&shop).await, before);

    let overridden =
        service.request(Method::GET, "shops/a/rest/shop.json").header("x-http-method-override", "PUT");
    assert_eq!(overridden.fetch().await.json()["shop"]["myshopify_domain"], shop.as_str());
}

#[tokio::test]
async fn no_rest_path_leaves_the_shops_admin_api() {
    let (_world, app, shop, service) = with_key(true).await;
    let other = app.connect_in("b", "rival").await;
    let calls = async || (admin_calls(&shop).await, admin_calls(&other).await);
    let before = calls().await;
    for path in [
        "../../oauth/access_scopes.json",
        "../../../../b.myshopify.com/admin/api/2026-10/shop.json",
        "orders/../shop.json",
        "./shop.json",
        "%2e%2e/%2E%2E/shop.json",
        "..%2f..%2fshop.json",
        "%252e%252e%252fshop.json",
        "..%5c..%5cshop.json",
        "%ef%bc%8e%ef%bc%8e/shop.json",
        "%c0%ae%c0%ae/shop.json",
        "//b.myshopify.com/shop.json",
        "https://b.myshopify.com/shop.json",
        "@b.myshopify.com/shop.json",
        "admin/api/2026-10/../../shop.json",
        "orders//count.json",
        "shop.json/",
        "shop.json;x",
        "shop.json%23",
        "shop%00.json",
        "shop.json%0d%0ax:y",
        "graphql.json",
        "GraphQL",
        "admin/api/2026-10/graphql.json",
    ] {
        assert_eq!(get_verbatim(&service, &format!("shops/a/rest/{path}")).await, 400, "{path}");
    }
    assert_eq!(calls().await, before);

    for path in ["shop", "admin/api/2026-10/shop.json", "shop.json?x=/../../orders.json"] {
        assert_eq!(get_verbatim(&service, &format!("shops/a/rest/{path}")).await, 200, "{path}");
    }
}

#[tokio::test]
async fn no_key_acts_on_the_app_by_graphql() {
    let (_world, _app, shop, service) = with_key(true).await;
    let before = admin_calls(&shop).await;
    let reserved = "webhookSubscriptionCreate webhookSubscriptionUpdate webhookSubscriptionDelete \
        pubSubWebhookSubscriptionCreate eventBridgeWebhookSubscriptionCreate carrierServiceCreate \
        fulfillmentServiceUpdate delegateAccessTokenCreate storefrontAccessTokenCreate appSubscriptionCreate \
        appSubscriptionCancel appPurchaseOneTimeCreate appUsageRecordCreate appRevokeAccessScopes appUninstall \
        scriptTagCreate webPixelCreate bulkOperationRunMutation";
    for name in reserved.split(' ') {
        let reply = service.graphql(&format!("mutation {{ {FULFIL} {name} {{ __typename }} }}")).await;
        assert_contains(problem(&reply, 403, "forbidden"), &format!("{name} acts on the app itself"));
    }
    for body in spellings("appUninstall { __typename }") {
        assert_contains(problem(&service.send(body).await, 403, "forbidden"), "ask the operator");
    }
    let tokens =
        "{ shop { ...F } } fragment F on Shop { name: storefrontAccessTokens(first: 1) { nodes { id } } }";
    problem(&service.graphql(tokens).await, 403, "forbidden");
    assert_eq!(admin_calls(&shop).await, before);
}

#[tokio::test]
async fn a_comment_before_a_fragments_type_hides_no_mutation() {
    let (_world, _app, shop, service) = with_key(true).await;
    let before = admin_calls(&shop).await;
    let reply =
        service.graphql("mutation { ... on # hidden\n Mutation { appUninstall { __typename } } }").await;
    assert_contains(problem(&reply, 403, "forbidden"), "appUninstall acts on the app");
    assert_eq!(admin_calls(&shop).await, before);
}

#[tokio::test]
async fn shopify_is_sent_no_line_end_that_it_might_not_take_for_the_end_of_a_comment() {
    let (_world, _app, _shop, service) = with_key(false).await;
    // The sandbox counts only line feeds.
    let reply = service.graphql("# one\r# two\r\n{ nonsense }").await.expect(200).json();
    assert_eq!(reply["errors"][0]["locations"][0]["line"], 3, "{reply}");
}

#[tokio::test]
async fn no_key_acts_on_the_app_by_rest() {
    let (_world, _app, shop, service) = with_key(true).await;
    let before = admin_calls(&shop).await;
    let reserved = "webhooks.json webhooks/1 WebHooks.json %77ebhooks.json admin/api/2026-10/webhooks.json \
        carrier_services.json fulfillment-services.json script_tags.json storefront_access_tokens.json \
        access_tokens/delegate.json recurring_application_charges/1/usage_charges.json application_charges.json \
        application_credits.json api_permissions/current.json oauth/access_token";
    for path in reserved.split(' ') {
        for method in [Method::GET, Method::POST, Method::PUT, Method::DELETE] {
            let reply = service.request(method, &format!("shops/a/rest/{path}")).fetch().await;
            assert_contains(problem(&reply, 403, "forbidden"), "acts on the app itself");
        }
    }
    assert_eq!(admin_calls(&shop).await, before);
}

#[tokio::test]
async fn the_text_of_a_bulk_query_is_held_to_the_same_policy_wherever_it_is_given() {
    let (_world, _app, shop, service) = with_key(true).await;
    let bodies = |text: &str| {
        let run = |header: &str, argument: &str| {
            format!("mutation{header} {{ b: bulkOperationRunQuery(query: {argument}) {{ __typename }} }}")
        };
        [
            json!({ "query": run("", &json!(text).to_string()) }),
            json!({ "query": run("", &json!(text).to_string().replace('A', "\\u0041")) }),
            json!({ "query": run("", &format!("\"\"\"\n  {text}\n\"\"\"")) }),
            json!({ "query": run("($q: String!)", "$q"), "variables": { "q": text } }),
            json!({ "query": run(&format!("($q: String = {})", json!(text)), "$q") }),
        ]
    };
    let before = admin_calls(&shop).await;
    for body in bodies("{ shop { storefrontAccessTokens { edges { node { id } } } } }") {
        assert_contains(problem(&service.send(body).await, 403, "forbidden"), "storefrontAccessTokens");
    }
    assert_eq!(admin_calls(&shop).await, before);
    for body in bodies("{ orders { edges { node { id } } } }") {
        service.send(body).await.expect(200);
    }
}

#[test]
fn a_block_string_that_another_parser_could_end_elsewhere_is_sent_as_an_ordinary_one() {
    for (written, sent) in [
        (r#"{c: a(b: ["""a"""" ])} mutation { x } #"])}"#, r#"{c: a(b: ["a" " ])} mutation { x } #"])}"#),
        (r#"{a(c: "é", b: """x\""" "y" \ """, d: 1)}"#, r#"{a(c: "é", b: "x\"\"\" \"y\" \\ " , d: 1)}"#),
        ("{a(b: \"\"\"\n  plain\n\"\"\")}", "{a(b: \"\"\"\n  plain\n\"\"\")}"),
    ] {
        assert_eq!(crate::shopify::admin::document::with_clear_strings(written).unwrap(), sent);
    }
}

#[tokio::test]
async fn such_a_string_keeps_its_value_and_is_refused_inside_a_bulk_query() {
    let (_world, _app, _shop, service) = with_key(true).await;
    let unclear = r#"{ orders(first: 1, query: """odd\"""name:1""") { nodes { id } } }"#;
    assert_contains(
        service.graphql(unclear).await.expect(200).json()["errors"][0]["message"].as_str().unwrap(),
        "odd",
    );

    let bulk = "mutation($q: String!) { bulkOperationRunQuery(query: $q) { __typename } }";
    let reply = service.send(json!({ "query": bulk, "variables": { "q": unclear } })).await;
    assert_contains(problem(&reply, 400, "bad_request"), "write it as an ordinary string");
}
