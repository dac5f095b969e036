use anyhow::ensure;
use jiff::Timestamp;
use secrecy::{ExposeSecret, SecretString};

use super::{events::warn_of_silence, output, session::with_app, tenants::Choice};
use crate::{
    app::App,
    clock::read_time,
    endpoints::{self, AttemptBody, Change, EndpointBody, Replay},
    model::events::EventId,
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// List a tenant's endpoints
    List {
        #[command(flatten)]
        tenant: Choice,
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Add an endpoint, and print its secret this once
    Create {
        url: String,
        #[command(flatten)]
        takes: Takes,
        #[command(flatten)]
        tenant: Choice,
        /// Print the endpoint with its secret, as JSON
        #[arg(long)]
        json: bool,
    },
    #[command(flatten)]
    One(One),
}

#[derive(clap::Args)]
pub(super) struct Takes {
    /// Only this type, such as order.created or 'order.*'; may be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// Only this shop's events; may be repeated
    #[arg(long = "shop", value_name = "SHOP")]
    shops: Vec<String>,
}

#[derive(clap::Subcommand)]
pub(super) enum One {
    /// Print one endpoint as JSON
    Show { id: String },
    /// Change an endpoint's address, types or shops
    Update {
        id: String,
        #[arg(long)]
        url: Option<String>,
        #[command(flatten)]
        takes: Takes,
        /// Take every shop's events again
        #[arg(long, conflicts_with = "shops")]
        all_shops: bool,
    },
    /// Send to an endpoint again, beginning with its backlog
    Enable { id: String },
    /// Stop sending to an endpoint; its events gather meanwhile
    Disable { id: String },
    /// Send an endpoint a test event, and show its reply
    Test { id: String },
    /// Send an endpoint one event again, or all since a time
    #[command(group = clap::ArgGroup::new("which").required(true))]
    Replay {
        id: String,
        /// A time such as 2026-01-31T09:00:00Z, or a date
        #[arg(long, value_parser = read_time, group = "which")]
        since: Option<Timestamp>,
        /// An event's id
        #[arg(long, group = "which")]
        event: Option<EventId>,
    },
    /// Give an endpoint a new secret, and print it this once; the old one signs too for a day
    RotateSecret { id: String },
    /// List the latest attempts to deliver to an endpoint
    Attempts {
        id: String,
        #[arg(long, default_value_t = 25, value_parser = clap::value_parser!(i64).range(1..=10_000))]
        limit: i64,
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Delete an endpoint, with its backlog
    Delete {
        id: String,
        /// Do not ask first
        #[arg(long, short)]
        yes: bool,
    },
}

pub(super) async fn run(command: Command) -> anyhow::Result<()> {
    if let Command::One(One::Delete { id, yes }) = &command {
        output::confirm(format_args!("Delete the endpoint {id}, with its backlog?"), *yes)?;
    }
    with_app(async |app| match command {
        Command::List { tenant, json } => {
            let all = app.endpoints(&tenant.id(app).await?).describe_all().await?;
            if json {
                return output::json(&all);
            }
            output::table(["ID", "URL", "TYPES", "STATE", "BACKLOG"], all.into_iter().map(endpoint_row))
        }
        Command::Create { url, takes, tenant, json } => {
            let tenant = tenant.id(app).await?;
            let (endpoint, secret) = app.endpoints(&tenant).create(&url, &takes.types, &takes.shops).await?;
            warn_of_silence(app, &tenant, &endpoint.filter).await?;
            if json {
                return output::json(&app.endpoints(&tenant).describe(endpoint).await?.with_secret(&secret));
            }
            output::note(format_args!("Added {}.", endpoint.id));
            show_secret(&secret)
        }
        Command::One(command) => run_on_one(app, command).await,
    })
    .await
}

async fn run_on_one(app: &App, command: One) -> anyhow::Result<()> {
    let (One::Show { id }
    | One::Update { id, .. }
    | One::Enable { id }
    | One::Disable { id }
    | One::Test { id }
    | One::Replay { id, .. }
    | One::RotateSecret { id }
    | One::Attempts { id, .. }
    | One::Delete { id, .. }) = &command;
    let endpoint = &endpoints::find_any(app, id).await?;
    let endpoints = app.endpoints(&endpoint.tenant);
    let change =
        async |change| output::json(&endpoints.describe(endpoints.change(endpoint.id, change).await?).await?);
    match command {
        One::Show { .. } => output::json(&endpoints.describe(endpoint.clone()).await?),
        One::Update { url, takes: Takes { types, shops }, all_shops, .. } => {
            let types = Some(types).filter(|types| !types.is_empty());
            let shops = Some(shops).filter(|shops| all_shops || !shops.is_empty());
            ensure!(
                url.is_some() || types.is_some() || shops.is_some(),
                "give --url, --type, --shop or --all-shops"
            );
            change(Change { url, types, shops, enabled: None }).await
        }
        One::Enable { .. } => change(Change { enabled: Some(true), ..Change::default() }).await,
        One::Disable { .. } => change(Change { enabled: Some(false), ..Change::default() }).await,
        One::Test { .. } => {
            let attempt = endpoints.test(endpoint).await?;
            ensure!(attempt.is_delivered(), "the test failed: {}", attempt.answer());
            output::line(attempt.answer())
        }
        One::Replay { since, event, .. } => {
            let replay = event.map_or(Replay::Since(since.unwrap_or_default()), Replay::Event);
            let queued = endpoints.replay(endpoint, replay).await?;
            output::note(format_args!("Events queued: {queued}. A running server sends them."));
            Ok(())
        }
        One::RotateSecret { .. } => show_secret(&endpoints.rotate_secret(endpoint.id).await?),
        One::Attempts { limit, json, .. } => {
            let attempts = endpoints.attempts(endpoint, None, limit).await?;
            if json {
                return output::json(&attempts);
            }
            output::table(
                ["WHEN", "EVENT", "TYPE", "OUTCOME", "REPLY"],
                attempts.into_iter().map(attempt_row),
            )
        }
        One::Delete { .. } => Ok(endpoints.delete(endpoint.id).await?),
    }
}

fn show_secret(secret: &SecretString) -> anyhow::Result<()> {
    output::note("Keep this secret somewhere safe. It cannot be shown again.");
    output::line(secret.expose_secret())
}

fn endpoint_row(endpoint: EndpointBody) -> [String; 5] {
    let state = match (endpoint.disabled_reason, endpoint.failing_since) {
        (Some(why), _) => format!("disabled: {why}"),
        (None, Some(since)) => format!("failing since {since:.0}"),
        (None, None) => "enabled".to_owned(),
    };
    let types = if endpoint.types.is_empty() { "all".to_owned() } else { endpoint.types.join(",") };
    [endpoint.id, endpoint.url, types, state, endpoint.backlog.to_string()]
}

fn attempt_row(attempt: AttemptBody) -> [String; 5] {
    let answer = format!("{:.80}", attempt.answer());
    [output::time(Some(attempt.at)), attempt.event, attempt.kind, attempt.outcome.to_string(), answer]
}
