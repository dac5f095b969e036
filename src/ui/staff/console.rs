//! `/settings/shops/{shop}/console`: GraphQL by hand.

use leptos::{prelude::*, server_fn::codec::Json};

use super::shop_frame::{frame, shop_in_address};
use crate::ui::{
    client::StaffClient,
    components::{Look, Task, actions, card, checkbox, form, note, panel},
    error::Problem,
};

const EXAMPLE: &str = "{\n  shop {\n    name\n  }\n}";

/// Gives Shopify's reply, indented.
#[server(endpoint = "staff/console", input = Json, client = StaffClient)]
async fn run_query(
    shop: String,
    query: String,
    variables: String,
    can_write: bool,
) -> Result<String, Problem> {
    use serde_json::value::RawValue;

    use crate::{model::json, ui::error::Kind};
    const LONGEST_SHOWN: usize = 200_000;

    let call = crate::ui::caller::staff()?;
    let shop = call.app.staff().shop(call.reach(), &shop).await?;
    let given = Some(variables.trim()).filter(|text| !text.is_empty()).map(|text| {
        let object = json::parse::<&RawValue>(text.as_bytes()).ok().filter(|_| text.starts_with('{'));
        object.ok_or_else(|| {
            Problem::new(Kind::BadInput, r#"The variables must be a JSON object, such as {"first": 5}."#)
        })
    });
    let services = (&call.app.base, &call.app.connections);
    let reply =
        crate::gateway::ask_as_staff(services, &shop, (&query, given.transpose()?), can_write).await?;
    Ok(json::indented(&String::from_utf8_lossy(&reply.original), LONGEST_SHOWN))
}

pub(super) fn console() -> AnyView {
    let (shop, task, reply) = (shop_in_address(), Task::new(), RwSignal::new(None::<String>));
    let fields = view! {
        {note("It reaches this shop as an API key would. Administrators see who asked for which fields.")}
        <label class="field">
            "Query"
            <textarea name="query" rows="10" spellcheck="false" autocapitalize="none" required>{EXAMPLE}</textarea>
        </label>
        <label class="field">
            "Variables, as JSON"
            <textarea name="variables" rows="2" spellcheck="false" autocapitalize="none"></textarea>
        </label>
        {actions((task.submit(Look::Primary, "Run"), checkbox("Allow changes", "can_write")))}
    };
    let editor = form("stack", fields, move |fields| {
        let (query, variables) = (fields.text("query"), fields.text("variables"));
        reply.set(None);
        let call = run_query(shop.get_untracked(), query, variables, fields.checked("can_write"));
        task.run(call, move |json| reply.set(Some(json)));
    });
    let shown =
        move || reply.get().map(|json| card("Reply", view! { <pre class="json" tabindex="0">{json}</pre> }));
    (frame(shop, "/console", ()), panel(editor), task.outcome(), shown).into_any()
}
