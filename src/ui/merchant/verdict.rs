//! The dashboard's first answer: is everything reaching the business, and if not, what is to be done?

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::ui::components::{Tone, all, anchor, block, paragraph, text, toned_block};
#[cfg(feature = "ssr")]
use crate::{endpoints::Flow, mirror::Overview, model::Status, store::Stored, ui::caller::MerchantCall};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Verdict {
    tone: Tone,
    title: String,
    advice: String,
    /// A page's address and a button's words.
    action: Option<(String, String)>,
}

impl Verdict {
    /// The first thing that is wrong on the way from Shopify to the business.
    #[cfg(feature = "ssr")]
    pub(super) async fn of(
        MerchantCall { app, merchant, locale, .. }: &MerchantCall,
        orders: &Overview,
    ) -> Stored<Self> {
        let shop = &merchant.record;
        let linked = app.staff().business_of(shop).await?;
        let business = linked.clone().unwrap_or_else(|| locale.say("unnamed-business"));
        let verdict = |tone, title, advice| Self {
            tone,
            title: locale.say_with(title, &[("business", &business)]),
            advice,
            action: None,
        };
        let plain = |tone, title, advice| verdict(tone, title, locale.say(advice));
        if shop.status != Status::Active {
            let (_, advice) = super::status::of(&app.connections.describe(shop), *locale);
            let action = Some(("/connection".to_owned(), locale.say("ui-review-connection")));
            return Ok(Self { action, ..verdict(Tone::Critical, "verdict-stopped", advice) });
        }
        if !shop.scopes.allows("read_orders") {
            return Ok(plain(Tone::Warning, "verdict-stopped", "verdict-no-access-text"));
        }
        Ok(match app.endpoints(&shop.tenant).flow(&shop.domain).await? {
            Flow::Disabled => plain(Tone::Critical, "verdict-disabled", "verdict-disabled-text"),
            Flow::GivenUp { order } => Self {
                action: Some((format!("/orders/{order}"), locale.say("verdict-view-order"))),
                ..plain(Tone::Critical, "verdict-refused", "verdict-refused-text")
            },
            Flow::Delayed => plain(Tone::Warning, "verdict-delayed", "verdict-delayed-text"),
            _ if orders.is_late => plain(Tone::Warning, "verdict-sync-failing", "verdict-sync-failing-text"),
            _ if orders.caught_up_at.is_none() => {
                plain(Tone::Info, "verdict-starting", "verdict-starting-text")
            }
            Flow::Pushed => plain(Tone::Success, "verdict-fine", "verdict-fine-text"),
            Flow::Pulled(last) => {
                let advice =
                    locale.say_with("verdict-fetched-text", &[("when", &locale.ago(last, app.now()))]);
                // A key's use is no proof that an order was read.
                verdict(Tone::Info, "verdict-fetched", advice)
            }
            Flow::Untaken if linked.is_some() => plain(Tone::Info, "verdict-idle", "verdict-idle-text"),
            Flow::Untaken => plain(Tone::Info, "verdict-unlinked", "verdict-unlinked-text"),
        })
    }

    pub(super) fn view(self) -> AnyView {
        let words = all![view! { <h2>{self.title}</h2> }, paragraph("", text(self.advice))];
        let action = self.action.map(|(href, words)| anchor("button", &href, &words));
        toned_block("verdict", self.tone, all![block("", words), action])
    }
}
