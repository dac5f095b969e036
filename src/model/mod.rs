//! Plain types that the server and the browser share.

mod connection;
#[cfg(feature = "library")]
pub(crate) mod events;
#[cfg(feature = "library")]
pub(crate) mod json;
#[cfg(feature = "library")]
pub(crate) mod money;
#[cfg(feature = "library")]
pub(crate) mod order;
mod page;
mod scopes;
#[cfg(feature = "library")]
mod sealed;
pub(crate) mod shop_domain;
mod staff;
#[cfg(feature = "library")]
pub(crate) mod subscription;
#[cfg(feature = "library")]
pub(crate) mod text;

pub use connection::Status;
pub(crate) use connection::{Connection, Event, Reason, ShopDetails};
pub(crate) use page::Page;
pub use scopes::Scopes;
pub use shop_domain::{InvalidShop, ShopDomain};
pub(crate) use staff::{Member, SignInRules, Tenant};
#[cfg(feature = "library")]
pub(crate) use {
    connection::TokenKind,
    sealed::Sealed,
    staff::{Area, ShopFilter, SignInMethod},
};

/// Declares an enum whose variants have one name in the database, in JSON and on the command line.
macro_rules! named_enum {
    ($(#[$doc:meta])* $vis:vis enum $name:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        $vis enum $name {
            $($(#[$variant_doc])* #[serde(rename = $text)] $variant,)+
        }

        impl $name {
            pub(crate) const NAMES: &[&str] = &[$($text),+];
        }

        impl AsRef<str> for $name {
            fn as_ref(&self) -> &str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text.trim().to_ascii_lowercase().as_str() {
                    $($text => Ok(Self::$variant),)+
                    _ => Err(format!("expected one of: {}", Self::NAMES.join(", "))),
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_ref())
            }
        }
    };
}
pub(crate) use named_enum;
