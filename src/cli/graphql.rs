use std::path::PathBuf;

use anyhow::Context;
use serde_json::{Value, json};

use super::{input, output, session::with_app};
use crate::{model::ShopDomain, shopify::admin::GraphqlReply};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The shop: its name, its domain or an address from its admin
    shop: ShopDomain,
    /// The query itself, @FILE, or - for standard input
    #[arg(default_value = "-")]
    query: String,
    /// Read the query from a file
    #[arg(long, short, conflicts_with = "query")]
    file: Option<PathBuf>,
    /// Its variables: a JSON object, or @FILE
    #[arg(long, value_name = "JSON")]
    variables: Option<String>,
    /// One variable whose value is a string; may be repeated
    #[arg(long = "var", value_name = "NAME=TEXT")]
    strings: Vec<String>,
    /// Follow pageInfo through $after, printing each page on a line of its own
    #[arg(long)]
    paginate: bool,
}

pub(super) async fn run(arguments: Arguments) -> anyhow::Result<()> {
    let query = match &arguments.file {
        Some(path) => input::file(path)?,
        None => input::text(&arguments.query, "the query")?,
    };
    let mut variables =
        arguments.variables.as_deref().map_or(Ok(json!({})), |given| input::json(given, "--variables"))?;
    for pair in &arguments.strings {
        let (name, text) = pair.split_once('=').context("--var must be NAME=TEXT")?;
        variables
            .as_object_mut()
            .context("--variables must be a JSON object")?
            .insert(name.to_owned(), text.into());
    }
    with_app(async |app| {
        let admin = app.connections.admin(&arguments.shop);
        if !arguments.paginate {
            return print(admin.graphql(&query, variables).await?);
        }
        let mut pages = admin.graphql_pages(&query, variables)?;
        while let Some(page) = pages.next_page().await? {
            print(page)?;
        }
        Ok(())
    })
    .await
}

/// Partial data is printed, and its errors still fail the command.
fn print(reply: GraphqlReply) -> anyhow::Result<()> {
    output::json(&reply)?;
    reply.decode::<Value>()?;
    Ok(())
}
