//! `/settings/team`: who can sign in.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use super::{rules::rules_card, tenants::tenant_choice};
#[cfg(feature = "ssr")]
use crate::ui::{
    caller,
    error::{Answer, Kind},
};
use crate::{
    model::{Member, SignInRules, Tenant},
    ui::{
        client::StaffClient,
        components::{
            Data, Look, Task, Tone, actions, badge, block, card, checkbox, confirmation, field, form, group,
            load, loaded, note, page_header, secret_to_copy, table, text,
        },
        error::Problem,
    },
};

#[derive(Clone, Serialize, Deserialize)]
struct Team {
    me: Member,
    members: Vec<Member>,
    /// Empty for a member, who invites into their own.
    tenants: Vec<Tenant>,
    rules: SignInRules,
    has_provider: bool,
}

#[server(endpoint = "staff/team", input = Json, client = StaffClient)]
async fn load_team() -> Result<Team, Problem> {
    let call = caller::staff()?;
    let tenants =
        if call.member.is_admin { call.app.staff().tenants(call.reach()).await? } else { Vec::new() };
    Ok(Team {
        rules: call.app.store.sign_in_rules().await?,
        has_provider: call.app.settings.oidc.is_some(),
        members: call.app.staff().members(call.reach()).await?,
        tenants,
        me: call.member,
    })
}

#[server(endpoint = "staff/invite-member", input = Json, client = StaffClient)]
async fn invite_member(email: String, tenant: String, is_admin: bool) -> Result<String, Problem> {
    let call = caller::staff()?;
    let tenant = if tenant.is_empty() { &call.member.tenant } else { &tenant };
    Ok(call.app.staff().invite(call.reach(), tenant, &email, is_admin).await?)
}

#[server(endpoint = "staff/reset-member", input = Json, client = StaffClient)]
async fn reset_member(email: String) -> Result<String, Problem> {
    let call = someone_else(&email)?;
    Ok(call.app.staff().reset(call.reach(), &email).await?)
}

#[server(endpoint = "staff/remove-member", input = Json, client = StaffClient)]
async fn remove_member(email: String) -> Result<(), Problem> {
    let call = someone_else(&email)?;
    Ok(call.app.staff().remove(call.reach(), &email).await?)
}

#[server(endpoint = "staff/end-sessions", input = Json, client = StaffClient)]
async fn end_sessions(email: String) -> Result<(), Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().end_sessions(call.reach(), &email).await?)
}

/// Nobody can lock themselves out, so an administrator is always left.
#[cfg(feature = "ssr")]
fn someone_else(email: &str) -> Answer<caller::StaffCall> {
    let call = caller::staff()?;
    let refusal =
        || Problem::new(Kind::Forbidden, "You cannot do that to your own account. Ask a colleague.");
    (call.member.email != email.trim().to_lowercase()).then_some(call).ok_or_else(refusal)
}

#[derive(Clone, Copy)]
struct Controls {
    team: Data<Team>,
    task: Task,
    /// Apart from `task`, so that a refused invitation is explained beside its form.
    inviting: Task,
    /// The latest password link, and whose it is.
    link: RwSignal<Option<(String, String)>>,
}

impl Controls {
    fn show_link(self, email: String, url: String) {
        self.link.set(Some((email, url)));
        self.team.refetch();
    }
}

pub(super) fn team() -> AnyView {
    let controls = Controls {
        team: load(load_team),
        task: Task::new(),
        inviting: Task::new(),
        link: RwSignal::new(None),
    };
    let explanation = "Send them this link, with which they first sign in. It works once, within three days.";
    let link = move || {
        controls.link.get().map(|(email, url)| {
            card("Link", (note(format!("For {email}.")), secret_to_copy(explanation, "Password link", url)))
        })
    };
    let ruling = Task::new();
    let body = loaded(controls.team, move |Team { me, members, tenants, rules, has_provider }| {
        let rows = members.into_iter().map(|member| row(member, &me, controls)).collect();
        (
            card("Staff", table(&["Email", "Role", "Signs in with", "Tenant", "Actions"], rows, "")),
            invite_card(&me, &tenants, controls),
            link,
            me.is_admin.then(|| rules_card(rules, has_provider, ruling, move || controls.team.refetch())),
        )
            .into_any()
    });
    (page_header("Team", ()), controls.task.outcome(), body).into_any()
}

fn row(member: Member, me: &Member, controls: Controls) -> Vec<AnyView> {
    let (task, email) = (controls.task, StoredValue::new(member.email.clone()));
    let reload_and_say = move |message: &'static str| {
        controls.team.refetch();
        task.say(message);
    };
    let has_joined = member.has_password || member.has_sso;
    let sign_out = has_joined.then(|| {
        task.button("End sessions", move || {
            task.run(end_sessions(email.get_value()), move |()| reload_and_say("Their sessions have ended."));
        })
    });
    let reset = (me.is_admin && member.id != me.id).then(|| {
        let consequence = note("Their password, second factor, single sign-on and sessions end now, and you get a link to send them.");
        confirmation(
            task,
            ("Reset sign-in", format!("Reset the sign-in of {}?", member.email)),
            consequence,
            move |_| {
                let email = email.get_value();
                task.run(reset_member(email.clone()), move |url| controls.show_link(email, url));
            },
        )
    });
    let remove = (member.id != me.id).then(|| {
        let consequence = note("They are signed out at once, and the unused invitations and password links that they made stop working.");
        confirmation(task, ("Remove", format!("Remove {}?", member.email)), consequence, move |_| {
            task.run(remove_member(email.get_value()), move |()| reload_and_say("They were removed."));
        })
    });
    let ways = [
        (member.has_password, Tone::Neutral, "Password"),
        (member.has_sso, Tone::Neutral, "Single sign-on"),
        (member.has_second_factor, Tone::Success, "Second factor"),
        (!has_joined, Tone::Info, "Invited"),
    ];
    let ways = ways.into_iter().filter(|(has, ..)| *has).map(|(_, tone, name)| badge(tone, name));
    let buttons = (me.is_admin || !member.is_admin).then(|| actions((sign_out, reset, remove)));
    vec![
        text(member.email),
        text(if member.is_admin { "Administrator" } else { "Member" }),
        block("badges", group(ways.collect())),
        text(member.tenant_name),
        buttons.into_any(),
    ]
}

fn invite_card(me: &Member, tenants: &[Tenant], controls: Controls) -> AnyView {
    let as_admin = me
        .is_admin
        .then(|| (tenant_choice("Tenant", tenants, &me.tenant), checkbox("Administrator", "admin")));
    let body = (
        field("Email", "email", "email", String::new(), true),
        as_admin,
        controls.inviting.submit(Look::Primary, "Invite"),
    );
    let invite = form("inline", body, move |fields| {
        let email = fields.text("email");
        let call = invite_member(email.clone(), fields.text("tenant"), fields.checked("admin"));
        controls.inviting.run(call, move |url| controls.show_link(email, url));
    });
    card("Invite a colleague", (invite, controls.inviting.outcome()))
}
