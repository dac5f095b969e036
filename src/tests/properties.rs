//! What holds for any input. The seed is fixed; set `PROPTEST_CASES` to search further.

use std::collections::BTreeMap;

use base64::{Engine, engine::general_purpose::STANDARD};
use jiff::Timestamp;
use proptest::{
    collection::{btree_map, vec},
    prelude::*,
    sample::select,
    test_runner::RngSeed,
};
use url::Url;

use super::{
    shopify::query_signatures::{SENT, credentials, hmac_of, verify},
    vault::key,
};
use crate::{
    config::Settings,
    model::{Scopes, ShopDomain, money::Money, order::parse_id},
    shopify::{
        admin::{
            document::{self, Part},
            rest_path::RestPath,
        },
        host::{host_of, shop_of},
        signature::{SignatureError, SignedQuery},
        target::AppPath,
        urls::Urls,
    },
    vault::Vault,
};

const NAME: &str = "[a-zA-Z0-9][a-zA-Z0-9_-]{0,62}";
const SCOPE: &str = "(unauthenticated_)?(read|write)_(orders|products|themes)";

/// Pieces of addresses and stray characters, which come nearer to passing than noise does.
fn address() -> impl Strategy<Value = String> {
    let pieces = "https:// admin.shopify.com/store/ .myshopify.com .myshopify.com/admin other.invalid a B-1 \
        / / / // . .. %2e %2f \\ ? # @ : & = id_token= shop= %69d_token=";
    let piece = select(pieces.split(' ').collect::<Vec<_>>()).prop_map(str::to_owned);
    vec(prop_oneof![9 => piece, 1 => any::<char>().prop_map(String::from)], 0..7).prop_map(|all| all.concat())
}

/// Whether a request to this shop would reach one label under `myshopify.com`.
fn stays_at_shopify(shop: &ShopDomain) -> bool {
    let url = Url::parse(&format!("https://{shop}/admin")).unwrap();
    url.host_str() == Some(&format!("{}.myshopify.com", shop.name())) && !shop.name().contains('.')
}

/// Addresses that begin as an allowed exit does, and then may stray.
fn exit_target() -> impl Strategy<Value = String> {
    let starts = "/ https://app.invalid https://a.myshopify.com https://a.myshopify.com/admin/ \
        https://a.myshopify.com/admin/charges/1/ https://a.myshopify.com/admin/oauth/authorize?client_id=ours \
        https://admin.shopify.com/store/a https://admin.shopify.com/store/a/apps/ours";
    let pieces =
        "/ /.. /../.. /%2e%2e %2f \\ ? & # @ : . other.invalid /b /apps/ours /apps/theirs &client_id=theirs";
    let choice = |list: &'static str| select(list.split(' ').collect::<Vec<_>>());
    let strayed = (choice(starts), vec(choice(pieces), 0..5));
    prop_oneof![4 => strayed.prop_map(|(start, rest)| start.to_owned() + &rest.concat()), 1 => address()]
}

/// Parameters beside the timestamp, whose names are too short to be Shopify's own.
fn parameters() -> impl Strategy<Value = BTreeMap<String, String>> {
    btree_map("[a-z_]{1,3}", "[a-z &=%+,/é]{0,8}", 1..5).prop_map(|mut pairs| {
        pairs.insert("timestamp".to_owned(), SENT.to_string());
        pairs
    })
}

fn encoded<'a>(pairs: impl Iterator<Item = (&'a String, &'a String)>) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}

fn proxy_signature(pairs: &BTreeMap<String, String>) -> String {
    hmac_of(&pairs.iter().map(|(name, value)| [name, "=", value].concat()).collect::<String>())
}

fn verify_proxied(query: &str) -> Result<SignedQuery, SignatureError> {
    SignedQuery::from_proxy(query, &credentials(), Timestamp::from_second(SENT).unwrap())
}

/// GraphQL arguments and comments whose brackets and quotes are only text.
fn decoy() -> impl Strategy<Value = String> {
    prop_oneof![
        r#"\(a: "([\[\]{}()#é]|\\"|\\\\){0,8}"\)"#,
        r#"\(a: """([\[\]{}()#\n]|" |\\ |\\"""){0,8}"""\)"#,
        r##"\(a: 1\) #[\[\]{}()"\\]{0,8}(\n|\r\n)"##,
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_passes_for_a_shop_is_at_shopify_and_reads_back_the_same(text in address()) {
        for shop in [ShopDomain::parse(&text), ShopDomain::from_input(&text)].into_iter().flatten() {
            prop_assert!(stays_at_shopify(&shop));
            prop_assert_eq!(ShopDomain::parse(shop.as_str()), Ok(shop));
        }
    }

    #[test]
    fn every_spelling_of_a_name_is_the_same_shop(name in NAME) {
        let shop = ShopDomain::parse(&format!("{}.myshopify.com", name.to_lowercase())).unwrap();
        for typed in [format!("https://{name}.myshopify.com/admin"), format!("admin.shopify.com/store/{name}"), name] {
            prop_assert_eq!(ShopDomain::from_input(&typed), Ok(shop.clone()));
        }
        prop_assert_eq!(shop_of(&host_of(&shop)), Some(shop));
    }

    #[test]
    fn a_host_names_a_shop_only_if_it_is_exactly_that_shops_admin(address in address(), noise in any::<String>()) {
        prop_assert!(shop_of(&noise).is_none_or(|shop| stays_at_shopify(&shop)));
        if let Some(shop) = shop_of(&STANDARD.encode(&address)) {
            let admins = [format!("admin.shopify.com/store/{}", shop.name()), format!("{shop}/admin")];
            prop_assert!(admins.contains(&address.to_lowercase()));
        }
    }

    #[test]
    fn any_list_of_scopes_reads_back_the_same_and_allows_itself(text in any::<String>()) {
        let scopes = Scopes::parse(&text);
        prop_assert!(scopes.missing(&scopes).is_empty());
        prop_assert_eq!(Scopes::parse(&scopes.to_string()), scopes);
    }

    #[test]
    fn a_scope_is_missing_unless_it_or_its_write_scope_is_held(held in vec(SCOPE, 0..6), wanted in vec(SCOPE, 0..6)) {
        let lacking = |scope: &&String| !held.contains(scope) && !held.contains(&scope.replace("read_", "write_"));
        let missing = Scopes::parse(&held.join(", ")).missing(&wanted.iter().rev().collect());
        prop_assert_eq!(missing, wanted.iter().filter(lacking).collect::<Scopes>());
    }

    #[test]
    fn an_app_path_stays_in_the_app_and_carries_no_token(text in address()) {
        let app = Url::parse("https://app.invalid/bounce").unwrap();
        for path in [AppPath::parse(&text), AppPath::parse(&format!("/{text}"))].into_iter().flatten() {
            let reached = app.join(path.as_str()).unwrap();
            prop_assert_eq!(reached.origin(), app.origin());
            prop_assert!(reached.query_pairs().all(|(name, _)| name != "id_token" && name != "shop"));
            prop_assert_eq!(AppPath::parse(&path.embedded(None)), Some(path));
        }
    }

    #[test]
    fn an_exit_leads_only_to_the_app_or_to_its_own_pages_in_this_shops_admin(target in exit_target()) {
        let settings = Settings::from_pairs([
            ("SHOPIFY_API_KEY", "ours"),
            ("SHOPIFY_API_SECRET", super::support::SECRET),
            ("SHOPIFY_APP_URL", "https://app.invalid"),
            ("SHOPIFY_TOKEN_ENCRYPTION_KEY", super::support::KEY),
        ]);
        if let Some(exit) = Urls::new(&settings.unwrap()).allowed_exit(&"a".parse().unwrap(), &target) {
            let url = Url::parse(&exit).unwrap();
            let admins = ["https://a.myshopify.com/admin/", "https://admin.shopify.com/store/a/"];
            let page = admins.iter().find_map(|admin| url[..url::Position::AfterPath].strip_prefix(admin));
            let ours = match page {
                None => url.as_str().starts_with("https://app.invalid/"),
                Some("oauth/authorize") => url.query_pairs().all(|(name, id)| name != "client_id" || id == "ours"),
                Some(page) => page.starts_with("charges/") || format!("{page}/").starts_with("apps/ours/"),
            };
            prop_assert!(ours, "{}", exit);
        }
    }

    #[test]
    fn a_signed_query_verifies_in_any_order_and_reads_back_the_same(pairs in parameters()) {
        let hmac = hmac_of(&encoded(pairs.iter()));
        let query = verify(&format!("hmac={hmac}&{}", encoded(pairs.iter().rev()))).unwrap();
        for (name, value) in &pairs {
            prop_assert_eq!(query.get(name), Some(value.as_str()));
        }
    }

    #[test]
    fn a_signature_fits_no_query_with_a_parameter_added_changed_or_removed(
        pairs in parameters(),
        name in "[a-z_]{1,3}",
        more in "[a-z&=]{1,3}",
    ) {
        let hmac = hmac_of(&encoded(pairs.iter()));
        let (mut added, mut changed, mut removed) = (pairs.clone(), pairs.clone(), pairs);
        added.entry(name).or_default().push_str(&more);
        changed.values_mut().next().unwrap().push_str(&more);
        removed.pop_first();
        for forged in [added, changed, removed] {
            let outcome = verify(&format!("{}&hmac={hmac}", encoded(forged.iter())));
            prop_assert_eq!(outcome.err(), Some(SignatureError::Mismatch));
        }
    }

    #[test]
    fn a_proxied_query_verifies_in_any_order_and_not_once_it_is_changed(
        mut pairs in parameters(),
        name in "[a-z_]{1,3}",
        more in "[a-z&=]{1,3}",
    ) {
        let signature = proxy_signature(&pairs);
        let query = verify_proxied(&format!("signature={signature}&{}", encoded(pairs.iter().rev()))).unwrap();
        for (name, value) in &pairs {
            prop_assert_eq!(query.get(name), Some(value.as_str()));
        }
        pairs.entry(name).or_default().push_str(&more);
        let outcome = verify_proxied(&format!("{}&signature={signature}", encoded(pairs.iter())));
        prop_assert_eq!(outcome.err(), Some(SignatureError::Mismatch));
    }

    #[test]
    fn no_made_up_query_verifies(noise in any::<String>(), pieces in address(), guess in "[0-9a-f]{0,64}") {
        let query = format!("{noise}&{pieces}&timestamp={SENT}&hmac={guess}&signature={guess}");
        prop_assert!(verify(&query).is_err() && verify_proxied(&query).is_err());
    }

    #[test]
    fn an_amount_keeps_its_value_and_gets_its_currencys_decimals(
        amount in r"-?[0-9]{1,20}(\.[0-9]{0,6})?",
        (currency, decimals) in select(vec![("JPY", 0), ("USD", 2), ("KWD", 3)]),
    ) {
        let fraction = |amount: &str| amount.split_once('.').map_or(0, |(_, digits)| digits.len());
        let millionths = |amount: &str| {
            amount.replace('.', "").parse::<i128>().unwrap() * 10_i128.pow(6 - fraction(amount) as u32)
        };
        let money = Money::new(&amount, currency).unwrap();
        let written = money.amount();
        prop_assert_eq!(millionths(written), millionths(&amount));
        prop_assert!(fraction(written) == decimals || (fraction(written) > decimals && !written.ends_with('0')));
        prop_assert_eq!(money.is_positive(), millionths(&amount) > 0);
        prop_assert_eq!(money.to_string().replace(',', ""), format!("{written} {currency}"));
        prop_assert_eq!(Money::new(written, currency), Some(money.clone()));
    }

    #[test]
    fn no_amount_has_a_stray_character(before in "[0-9]{1,3}", stray in "[^0-9.]|[-+e, ]", after in "[0-9.]{0,3}") {
        prop_assert_eq!(Money::new(&format!("{before}{stray}{after}"), "USD"), None);
    }

    #[test]
    fn an_id_reads_back_bare_or_under_its_own_kind_if_it_is_positive(id in any::<i64>()) {
        let expected = (id > 0).then_some(id);
        prop_assert_eq!(parse_id("Order", &id.to_string()), expected);
        prop_assert_eq!(parse_id("Order", &format!("gid://shopify/Order/{id}")), expected);
        prop_assert_eq!(parse_id("Order", &format!("gid://shopify/OrderLine/{id}")), None);
    }

    #[test]
    fn whatever_passes_for_an_id_is_exactly_its_digits(text in "[-+ ]?[0-9]{0,22}[ .e/é]?") {
        if let Some(id) = parse_id("Order", &text) {
            prop_assert_eq!(id.to_string(), text.trim_start_matches('0'));
        }
    }

    #[test]
    fn a_rest_path_stays_below_its_version_and_is_never_graphql(
        start in "/?(admin/api/2026-10/)?(orders|orders/1|GraphQL|graphql|)",
        rest in prop_oneof![address(), r"(/\.\.|/a|\.json|\?a=/\.\.#){0,3}"],
    ) {
        if let Ok(path) = RestPath::parse(&format!("{start}{rest}")) {
            let base = Url::parse("https://a.myshopify.com/admin/api/2026-10/").unwrap();
            let reached = base.join(&path.resource).unwrap();
            prop_assert_eq!(reached.path(), format!("{}{}", base.path(), path.resource));
            prop_assert!(!path.resource.eq_ignore_ascii_case("graphql.json"));
            prop_assert_eq!(RestPath::parse(&path.resource).unwrap().resource, path.resource);
        }
    }

    #[test]
    fn a_querys_depth_counts_every_bracket_but_those_in_strings_and_comments(levels in vec(decoy(), 28..36)) {
        let opening: String = levels.iter().map(|decoy| ["{ field", decoy.as_str(), " "].concat()).collect();
        let query = format!("{opening}{{ leaf }}{}", "}".repeat(levels.len()));
        let mut fields = 0;
        match document::read(&query, |part| fields += usize::from(matches!(part, Part::Field { .. }))) {
            Ok(()) => prop_assert!(levels.len() < 32 && fields == levels.len() + 1),
            Err(error) => prop_assert!(levels.len() >= 32 && error.to_string().contains("nests deeper"), "{}", error),
        }
    }

    #[test]
    fn a_document_that_we_accept_has_the_fields_that_a_whole_parser_finds(
        pieces in vec(select("{ } { } a b: (x:1) (x:$v) (x:[{y:\"}\"}]) ... on T @d #c\n , mutation query fragment".split(' ').collect::<Vec<_>>()), 0..8),
    ) {
        let (query, mut fields) = (format!("{{ a {} }}", pieces.join(" ")), 0);
        if document::read(&query, |part| fields += usize::from(matches!(part, Part::Field { .. }))).is_ok() {
            let tree = apollo_parser::Parser::new(&query).parse();
            prop_assert_eq!(tree.errors().len(), 0);
            let nodes = apollo_parser::cst::CstNode::syntax(&tree.document()).descendants();
            prop_assert_eq!(nodes.filter(|node| node.kind() == apollo_parser::SyntaxKind::FIELD).count(), fields);
        }
    }

    #[test]
    fn any_secret_opens_as_it_was_sealed_and_for_no_other_purpose(
        secret in vec(any::<u8>(), 0..200),
        purpose in any::<String>(),
        other in any::<String>(),
    ) {
        let (vault, shop) = (Vault::new(&key(0), &[]), "a".parse().unwrap());
        let sealed = vault.seal(&shop, &purpose, &secret).unwrap().ciphertext;
        prop_assert_eq!(vault.open(&shop, &purpose, &sealed), Ok(secret));
        prop_assert_eq!(vault.open(&shop, &other, &sealed).is_ok(), other == purpose);
    }

    #[test]
    fn no_made_up_ciphertext_opens(kept in 0..18_usize, rest in vec(any::<u8>(), 0..80)) {
        let (vault, shop) = (Vault::new(&key(0), &[]), "a".parse().unwrap());
        let real = vault.seal(&shop, "access", b"secret").unwrap().ciphertext;
        prop_assert!(vault.open(&shop, "access", &[&real[..kept], &rest].concat()).is_err());
    }
}
