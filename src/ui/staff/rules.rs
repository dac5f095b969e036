//! The card with which an administrator says what signing in takes.

use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    model::SignInRules,
    ui::{
        client::StaffClient,
        components::{Look, Task, actions, card, form, note, ticked_checkbox},
        error::Problem,
    },
};

#[server(endpoint = "staff/set-sign-in-rules", input = Json, client = StaffClient)]
async fn set_sign_in_rules(rules: SignInRules) -> Result<(), Problem> {
    let call = crate::ui::caller::staff()?;
    Ok(call.app.staff().set_rules(call.reach(), call.method, rules).await?)
}

/// `has_provider` says whether single sign-on is set up.
pub(super) fn rules_card(
    rules: SignInRules,
    has_provider: bool,
    task: Task,
    saved: impl Fn() + Copy + Send + 'static,
) -> AnyView {
    let sso = match has_provider || rules.sso {
        true => ticked_checkbox("Require single sign-on", "sso", rules.sso),
        false => note("To offer single sign-on, start the server with SHOPMOOR_OIDC_ISSUER."),
    };
    let fields = (
        note(
            "These hold at once for everyone, in every tenant. Whoever is shut out gets back in with a reset.",
        ),
        view! { <div>{ticked_checkbox("Require a second factor", "second_factor", rules.second_factor)} {sso}</div> },
        actions(task.submit(Look::Plain, "Save")),
    );
    let form = form("stack", fields, move |fields| {
        let rules =
            SignInRules { second_factor: fields.checked("second_factor"), sso: fields.checked("sso") };
        task.run(set_sign_in_rules(rules), move |()| {
            task.say("The rules are saved.");
            saved();
        });
    });
    card("Sign-in rules", (form, task.outcome()))
}
