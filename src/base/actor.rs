use std::fmt;

/// Who is behind a change, for the audit log.
#[derive(Clone, Debug)]
pub(crate) enum Actor {
    Merchant(String),
    /// Whoever approved a code grant at Shopify, which does not say who that was.
    Consent,
    Staff(String),
    /// Someone who has not signed in, by their network address.
    Visitor(String),
    ApiKey(String),
    CommandLine,
    Worker,
    Webhook,
    Settings,
    Library,
}

impl Actor {
    /// What is left of a logged actor without a name that belongs to a tenant, if it has one.
    pub(crate) fn kind_without_name(logged: &str) -> Option<&'static str> {
        ["staff", "API key"].into_iter().find(|kind| logged.starts_with(kind))
    }
}

impl fmt::Display for Actor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Merchant(user_id) => write!(f, "merchant {user_id}"),
            Self::Consent => f.write_str("merchant"),
            Self::Staff(email) => write!(f, "staff {email}"),
            Self::Visitor(address) => write!(f, "visitor at {address}"),
            Self::ApiKey(name) => write!(f, "API key {name}"),
            Self::CommandLine => f.write_str("command line"),
            Self::Worker => f.write_str("worker"),
            Self::Webhook => f.write_str("webhook"),
            Self::Settings => f.write_str("settings"),
            Self::Library => f.write_str("library"),
        }
    }
}
