use super::{output, session::with_any_key, tenants::Choice};
use crate::relay::Topics;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// List the relayed topics, and name the shops that they do not reach
    List {
        #[command(flatten)]
        tenant: Choice,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Relay these topics too
    Add(Named),
    /// Stop relaying these topics
    Remove(Named),
    /// Relay these topics and no others
    Set(Named),
}

#[derive(clap::Args)]
pub(super) struct Named {
    /// Such as refunds/create
    #[arg(required = true, value_delimiter = ',')]
    topics: Vec<String>,
    #[command(flatten)]
    tenant: Choice,
}

pub(super) async fn run(command: Command) -> anyhow::Result<()> {
    with_any_key(async |app| match command {
        Command::List { tenant, json } => {
            let topics = app.relay(&tenant.id(app).await?).chosen().await?;
            if json { output::json(&topics) } else { show(&topics) }
        }
        Command::Add(Named { topics, tenant }) => {
            show(&app.relay(&tenant.id(app).await?).add(&topics).await?)
        }
        Command::Remove(Named { topics, tenant }) => {
            show(&app.relay(&tenant.id(app).await?).remove(&topics).await?)
        }
        Command::Set(Named { topics, tenant }) => {
            show(&app.relay(&tenant.id(app).await?).set(&topics).await?)
        }
    })
    .await
}

fn show(Topics { topics, missing_scopes, refusals }: &Topics) -> anyhow::Result<()> {
    topics.iter().try_for_each(output::line)?;
    if topics.is_empty() {
        output::note("No topic is relayed.");
    }
    missing_scopes.iter().for_each(|missing| output::note(&missing.detail));
    refusals.iter().for_each(|refusal| output::note(format_args!("{}: {}", refusal.shop, refusal.detail)));
    Ok(())
}
