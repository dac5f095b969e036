//! `/settings/topics`: the topics of Shopify's that are relayed as events.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use super::{Scope, address, code, in_query, listed, section_header, tenant_switch};
use crate::ui::staff::live::live;
use crate::ui::{
    client::StaffClient,
    components::{Look, Task, Tone, badge, banner, card, form, link, loaded, note, panel, table, two_lines},
    error::Problem,
};
#[cfg(feature = "ssr")]
use crate::{shopify::topics::ShopifyTopic, ui::caller};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct TopicsPage {
    scope: Scope,
    topics: Vec<TopicRow>,
    refusals: Vec<String>,
    /// Those that could be added.
    others: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct TopicRow {
    name: String,
    event_type: String,
    /// Why it does not reach every shop.
    missing: Option<String>,
}

#[server(endpoint = "staff/topics", input = Json, client = StaffClient)]
async fn load_topics(tenant: String) -> Result<TopicsPage, Problem> {
    let call = caller::staff()?;
    let scope = Scope::of(&call, &tenant).await?;
    let chosen = call.app.relay(&scope.tenant).chosen().await?;
    let row = |name: &String| TopicRow {
        name: name.clone(),
        event_type: ShopifyTopic::named(name).map(ShopifyTopic::event_type).unwrap_or_default(),
        missing: chosen
            .missing_scopes
            .iter()
            .find(|each| each.topic == *name)
            .map(|each| format!("{}.", each.detail)),
    };
    let others =
        ShopifyTopic::all().filter(|topic| !topic.is_about_the_app()).map(|topic| topic.name.to_owned());
    Ok(TopicsPage {
        topics: chosen.topics.iter().map(row).collect(),
        refusals: chosen
            .refusals
            .iter()
            .map(|refusal| format!("{}: {}", refusal.shop, refusal.detail))
            .collect(),
        others: others.filter(|name| !chosen.topics.contains(name)).collect(),
        scope,
    })
}

#[server(endpoint = "staff/relay-topics", input = Json, client = StaffClient)]
async fn relay_topics(tenant: String, topics: Vec<String>, relayed: bool) -> Result<(), Problem> {
    let call = caller::staff()?;
    let tenant = super::tenant_of(&call, &tenant).await?;
    let relay = call.app.relay(&tenant);
    if relayed {
        relay.add(&topics).await?
    } else {
        relay.remove(&topics).await?
    };
    Ok(())
}

pub(crate) fn topics() -> AnyView {
    let (tenant, task) = (in_query("tenant"), Task::new());
    let (page, status) = live(move || tenant.get(), load_topics);
    let row = move |TopicRow { name, event_type, missing }| {
        let events =
            address("/settings/events", &[("tenant", &tenant.get_untracked()), ("type", &event_type)]);
        let state = match missing {
            Some(why) => two_lines(badge(Tone::Warning, "Missing a scope"), why),
            None => badge(Tone::Success, "Relayed"),
        };
        let topic = code(name.clone());
        let remove = move || {
            task.run(relay_topics(tenant.get_untracked(), vec![name.clone()], false), move |()| {
                page.refetch()
            })
        };
        vec![topic, link(events, event_type), state, task.button("Remove", remove)]
    };
    let body = loaded(page, move |TopicsPage { scope, topics, refusals, others }| {
        let empty = "No topic is relayed. Orders, products and stock have events without one.";
        let fields = view! {
            <label class="field">
                "Topic"
                <input name="topic" list="topics" required autocomplete="off" spellcheck="false" placeholder="refunds/create" />
            </label>
            <datalist id="topics">{others.into_iter().map(|name| view! { <option value=name></option> }).collect_view()}</datalist>
            {task.submit(Look::Primary, "Relay topic")}
        };
        let add = form("inline", fields, move |fields| {
            task.run(relay_topics(tenant.get_untracked(), listed(fields.text("topic")), true), move |()| {
                fields.clear_form();
                page.refetch();
            });
        });
        let purpose = note(
            "Each shop that has the scope is subscribed, and every webhook becomes an event with Shopify's own body. \
             Unlike an order's, such an event is lost if Shopify never sends it.",
        );
        (
            tenant_switch("/settings/topics", scope),
            refusals.into_iter().map(|refusal| banner(Tone::Warning, refusal, ())).collect_view(),
            panel(table(
                &["Topic", "Event type", "State", "Action"],
                topics.into_iter().map(row).collect(),
                empty,
            )),
            card("Relay another topic", (purpose, add, task.outcome())),
        )
            .into_any()
    });
    (section_header("Relayed topics", status), body).into_any()
}
