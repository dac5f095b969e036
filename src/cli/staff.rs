use super::{output, session::with_app};
use crate::{
    model::Member,
    staff::{Reach, tenant_id},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// List the staff
    List {
        /// Only this tenant's
        #[arg(long, value_parser = tenant_id)]
        tenant: Option<String>,
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Add a member, and print the link with which they choose a password
    Invite {
        email: String,
        /// The id of their tenant
        #[arg(long, value_parser = tenant_id)]
        tenant: String,
        /// Let them see and manage every tenant
        #[arg(long)]
        admin: bool,
    },
    /// End a member's password, second factor, single sign-on and sessions, and print a link that lets them in
    Reset { email: String },
    /// End a member's sessions
    SignOut { email: String },
    /// Remove a member
    Remove {
        email: String,
        /// Do not ask first
        #[arg(long, short)]
        yes: bool,
    },
}

pub(super) async fn run(command: Command) -> anyhow::Result<()> {
    if let Command::Remove { email, yes } = &command {
        output::confirm(format_args!("Remove {email}?"), *yes)?;
    }
    with_app(async |app| match command {
        Command::List { tenant, json } => {
            list(app.staff().members(tenant.as_deref().map_or(Reach::Everything, Reach::Tenant)).await?, json)
        }
        Command::Invite { email, tenant, admin } => {
            link(&app.staff().invite(Reach::Everything, &tenant, &email, admin).await?)
        }
        Command::Reset { email } => link(&app.staff().reset(Reach::Everything, &email).await?),
        Command::SignOut { email } => Ok(app.staff().end_sessions(Reach::Everything, &email).await?),
        Command::Remove { email, .. } => Ok(app.staff().remove(Reach::Everything, &email).await?),
    })
    .await
}

fn list(members: Vec<Member>, json: bool) -> anyhow::Result<()> {
    if json {
        return output::json(&members);
    }
    let yes_or_no = |has| if has { "yes" } else { "no" }.to_owned();
    let row = |member: Member| {
        let role = if member.is_admin { "administrator" } else { "member" };
        [
            member.email,
            member.tenant,
            role.to_owned(),
            if member.has_password { "set" } else { "not chosen yet" }.to_owned(),
            yes_or_no(member.has_second_factor),
            yes_or_no(member.has_sso),
        ]
    };
    output::table(
        ["EMAIL", "TENANT", "ROLE", "PASSWORD", "SECOND FACTOR", "SSO"],
        members.into_iter().map(row),
    )
}

fn link(url: &str) -> anyhow::Result<()> {
    output::note("Send them this link. It works once, within three days.");
    output::line(url)
}
