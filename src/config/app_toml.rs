//! `shopify.app.toml`: what Shopify was told of the app.

use std::path::Path;

use serde::Deserialize;

use super::{Reader, Role, text_file};

const FILE: &str = "shopify.app.toml";
const BUILT_IN: &str = include_str!("../../shopify.app.toml");

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct AppToml {
    /// Where it was read; none for the copy inside the binary.
    #[serde(skip)]
    pub path: Option<String>,
    pub client_id: String,
    pub application_url: String,
    pub embedded: bool,
    pub access_scopes: AccessScopes,
    pub auth: Auth,
    pub webhooks: Webhooks,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct AccessScopes {
    pub scopes: String,
    pub optional_scopes: Vec<String>,
    pub use_legacy_install_flow: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Auth {
    pub redirect_urls: Vec<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Webhooks {
    pub api_version: String,
    subscriptions: Vec<Subscription>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Subscription {
    uri: String,
    topics: Vec<String>,
    compliance_topics: Vec<String>,
}

impl AppToml {
    pub(super) fn read(r: &mut Reader<'_>, role: Role) -> Self {
        let nearby = (role == Role::Server && Path::new(FILE).is_file()).then_some(FILE);
        Self::load(r.raw("SHOPMOOR_APP_TOML").or(nearby)).unwrap_or_else(|fault| {
            r.complain(format!("{fault}: mend it, or name another file in SHOPMOOR_APP_TOML"));
            Self::default()
        })
    }

    fn load(path: Option<&str>) -> Result<Self, String> {
        let text = path.map_or_else(|| Ok(BUILT_IN.to_owned()), |path| text_file::read(Path::new(path)))?;
        let parsed: Self = toml::from_str(&text).map_err(|fault| {
            let line = fault.span().and_then(|span| text.get(..span.start)).unwrap_or_default().split('\n');
            format!("line {} of {} cannot be read ({})", line.count(), path.unwrap_or(FILE), fault.message())
        })?;
        Ok(Self { path: path.map(str::to_owned), ..parsed })
    }

    /// Whether Shopify sends this topic to one of our webhook routes without being asked by each shop.
    pub(crate) fn declares(&self, topic: &str) -> bool {
        let routes = ["/shopify/webhooks", "/shopify/oauth/uninstall"];
        let subscriptions = self.webhooks.subscriptions.iter();
        subscriptions
            .filter(|subscription| routes.iter().any(|route| subscription.uri.ends_with(route)))
            .flat_map(|subscription| subscription.topics.iter().chain(&subscription.compliance_topics))
            .any(|declared| declared == topic)
    }
}
