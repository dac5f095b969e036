//! Talking to a terminal or a pipe. Nothing here panics when the other end has gone.

use std::{
    fmt::Display,
    io::{IsTerminal, Write, stderr, stdin, stdout},
};

use anyhow::ensure;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

pub(super) fn line(data: impl Display) -> anyhow::Result<()> {
    Ok(writeln!(stdout().lock(), "{data}")?)
}

/// A line about work done. The work goes on when its reader has gone, as with `| head`.
pub(super) fn done(data: impl Display) {
    line(data).ok();
}

pub(super) fn note(message: impl Display) {
    writeln!(stderr().lock(), "{message}").ok();
}

/// Indented for a person, and on one line for a program.
pub(super) fn json(data: &impl Serialize) -> anyhow::Result<()> {
    line(if stdout().is_terminal() {
        serde_json::to_string_pretty(data)?
    } else {
        serde_json::to_string(data)?
    })
}

pub(super) fn table<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> anyhow::Result<()> {
    let rows: Vec<_> = std::iter::once(headings.map(str::to_owned)).chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    rows.iter().try_for_each(|row| {
        let cells: Vec<_> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        line(cells.join("  ").trim_end())
    })
}

/// A time to the second, or a dash.
pub(super) fn time(time: Option<jiff::Timestamp>) -> String {
    time.map_or_else(|| "-".to_owned(), |time| format!("{time:.0}"))
}

/// Drawn only on a terminal.
pub(super) fn progress(total: u64, unit: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:32} {pos}/{len} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(total).with_style(style).with_message(unit)
}

pub(super) fn confirm(question: impl Display, yes: bool) -> anyhow::Result<()> {
    if yes {
        return Ok(());
    }
    ensure!(stdin().is_terminal(), "{question} There is no terminal to ask on, so pass --yes to go ahead");
    write!(stderr(), "{question} [y/N] ")?;
    let mut answer = String::new();
    stdin().read_line(&mut answer)?;
    ensure!(["y", "yes"].contains(&answer.trim().to_ascii_lowercase().as_str()), "nothing was changed");
    Ok(())
}
