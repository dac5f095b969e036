//! One shop's tokens and codes, and the rules by which they rotate.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::{App, DAY, push_bounded, scopes::Scopes};
use crate::sandbox::signing::{fingerprint, random_token};

/// How long online and client-credentials tokens last.
pub(crate) const DAY_TOKEN_SECONDS: i64 = DAY - 1;
const REFRESH_TOKEN_SECONDS: i64 = 90 * DAY;
const REFRESH_REPEAT_SECONDS: i64 = 30 * DAY;
const MIGRATION_REPEAT_SECONDS: i64 = 7 * DAY;
const CODE_SECONDS: i64 = 10 * 60;
const MAX_ACCESS_TOKENS: usize = 2000;
const MAX_LISTED: usize = 200;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Holder {
    App,
    User(u64),
    /// A merchant-made app, which has its own scopes and outlives our installation.
    CustomApp(Scopes),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct AccessToken {
    value: String,
    pub holder: Holder,
    pub expires_at: Option<i64>,
    /// The fingerprint of the client secret that obtained it; it dies with that secret.
    secret: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pair {
    pub access_token: String,
    pub expires_at: i64,
    pub refresh_token: String,
    pub refresh_expires_at: i64,
}

/// The token that was given for the current pair, and may be given again if the reply was lost.
#[derive(Serialize, Deserialize)]
struct Spent {
    value: String,
    repeatable_until: i64,
    migrated: bool,
}

#[derive(Serialize, Deserialize)]
struct Code {
    value: String,
    holder: Holder,
    expires_at: i64,
}

/// The circumstances of a grant.
#[derive(Clone, Copy)]
pub(crate) struct Issue<'a> {
    pub app: &'a App,
    pub secret: &'a str,
    pub now: i64,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Tokens {
    access: VecDeque<AccessToken>,
    pair: Option<Pair>,
    spent: Option<Spent>,
    codes: VecDeque<Code>,
    /// Lets a test search logs and pages for leaks.
    #[serde(skip)]
    pub issued: VecDeque<String>,
}

impl Tokens {
    pub fn find(&self, value: &str, app: &App, now: i64) -> Option<&AccessToken> {
        let token = self.access.iter().find(|token| token.value == value)?;
        let secret_lives = matches!(token.holder, Holder::CustomApp(_))
            || app.live_secrets().any(|secret| fingerprint(secret) == token.secret);
        (secret_lives && token.expires_at.is_none_or(|end| now < end)).then_some(token)
    }

    pub fn issue(&mut self, holder: Holder, seconds: Option<i64>, issue: Issue) -> String {
        let value = self.mint(if matches!(holder, Holder::User(_)) { "shpua_" } else { "shpat_" });
        self.admit(value.clone(), holder, seconds.map(|seconds| issue.now + seconds), issue);
        value
    }

    /// An exchange or code grant with `expiring=1`; it retires every earlier refresh token.
    pub fn issue_pair(&mut self, issue: Issue) -> Pair {
        let seconds = i64::from(issue.app.access_token_seconds);
        let pair = Pair {
            access_token: self.issue(Holder::App, Some(seconds), issue),
            expires_at: issue.now + seconds,
            refresh_token: self.mint("shprt_"),
            refresh_expires_at: issue.now + REFRESH_TOKEN_SECONDS,
        };
        self.pair = Some(pair.clone());
        self.spent = None;
        pair
    }

    pub fn issue_non_expiring(&mut self, issue: Issue) -> String {
        self.revoke_refresh_tokens();
        self.issue(Holder::App, None, issue)
    }

    pub fn refresh(&mut self, refresh_token: &str, issue: Issue) -> Option<Pair> {
        let current = self.pair.as_ref()?;
        if current.refresh_token != refresh_token || current.refresh_expires_at <= issue.now {
            return self.repeat(refresh_token, false, issue);
        }
        let repeatable_until = current.refresh_expires_at.min(issue.now + REFRESH_REPEAT_SECONDS);
        let pair = self.issue_pair(issue);
        self.spent = Some(Spent { value: refresh_token.to_owned(), repeatable_until, migrated: false });
        Some(pair)
    }

    pub fn migrate(&mut self, subject: &str, issue: Issue) -> Option<Pair> {
        let migratable = self
            .find(subject, issue.app, issue.now)
            .is_some_and(|token| token.holder == Holder::App && token.expires_at.is_none());
        if !migratable {
            return self.repeat(subject, true, issue);
        }
        self.access.retain(|token| token.value != subject);
        let pair = self.issue_pair(issue);
        self.spent = Some(Spent {
            value: subject.to_owned(),
            repeatable_until: issue.now + MIGRATION_REPEAT_SECONDS,
            migrated: true,
        });
        Some(pair)
    }

    fn repeat(&mut self, value: &str, migrated: bool, issue: Issue) -> Option<Pair> {
        let spent = self.spent.as_ref()?;
        if spent.value != value || spent.migrated != migrated || spent.repeatable_until <= issue.now {
            return None;
        }
        let pair = self.pair.as_mut()?;
        // A successful grant always yields a token that works.
        if pair.expires_at <= issue.now {
            pair.expires_at = issue.now + i64::from(issue.app.access_token_seconds);
        }
        let pair = pair.clone();
        self.admit(pair.access_token.clone(), Holder::App, Some(pair.expires_at), issue);
        Some(pair)
    }

    pub fn issue_code(&mut self, holder: Holder, now: i64) -> String {
        let value = self.mint("");
        let code = Code { value: value.clone(), holder, expires_at: now + CODE_SECONDS };
        push_bounded(&mut self.codes, code, MAX_LISTED);
        value
    }

    pub fn redeem_code(&mut self, value: &str, now: i64) -> Option<Holder> {
        let index = self.codes.iter().position(|code| code.value == value)?;
        self.codes.remove(index).filter(|code| now < code.expires_at).map(|code| code.holder)
    }

    /// Ends every access token that has an end.
    pub fn expire_access_tokens(&mut self, now: i64) {
        self.access.retain(|token| token.expires_at.is_none());
        if let Some(pair) = &mut self.pair {
            pair.expires_at = now;
        }
    }

    pub fn revoke_refresh_tokens(&mut self) {
        self.pair = None;
        self.spent = None;
    }

    pub fn revoke_installation(&mut self) {
        self.revoke_refresh_tokens();
        self.codes.clear();
        self.access.retain(|token| matches!(token.holder, Holder::CustomApp(_)));
    }

    fn mint(&mut self, prefix: &str) -> String {
        let value = random_token(prefix);
        push_bounded(&mut self.issued, value.clone(), MAX_LISTED);
        value
    }

    fn admit(&mut self, value: String, holder: Holder, expires_at: Option<i64>, issue: Issue) {
        self.access
            .retain(|token| token.value != value && token.expires_at.is_none_or(|end| issue.now < end));
        let token = AccessToken { value, holder, expires_at, secret: fingerprint(issue.secret) };
        push_bounded(&mut self.access, token, MAX_ACCESS_TOKENS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn app() -> App {
        App { secret: "hush".into(), access_token_seconds: 3600, ..App::default() }
    }

    fn at(app: &App, now: i64) -> Issue<'_> {
        Issue { app, secret: &app.secret, now }
    }

    #[test]
    fn a_repeated_refresh_returns_the_same_pair_until_its_successor_is_used() {
        let (app, mut tokens) = (app(), Tokens::default());
        let first = tokens.issue_pair(at(&app, 0));
        let second = tokens.refresh(&first.refresh_token, at(&app, 10)).unwrap();
        assert!(tokens.find(&first.access_token, &app, 20).is_some());
        assert_eq!(tokens.refresh(&first.refresh_token, at(&app, 20)), Some(second.clone()));
        tokens.refresh(&second.refresh_token, at(&app, 30)).unwrap();
        assert_eq!(tokens.refresh(&first.refresh_token, at(&app, 40)), None);
    }

    #[test]
    fn a_refresh_token_ends_thirty_days_after_its_first_use_or_after_ninety() {
        let (app, mut tokens) = (app(), Tokens::default());
        let first = tokens.issue_pair(at(&app, 0));
        tokens.refresh(&first.refresh_token, at(&app, 0)).unwrap();
        let late = tokens.refresh(&first.refresh_token, at(&app, 29 * DAY)).unwrap();
        assert!(tokens.find(&late.access_token, &app, 29 * DAY).is_some());
        assert_eq!(tokens.refresh(&first.refresh_token, at(&app, 30 * DAY)), None);
        assert_eq!(tokens.refresh(&late.refresh_token, at(&app, 90 * DAY)), None);
    }

    #[test]
    fn a_new_exchange_retires_refresh_tokens_but_not_access_tokens() {
        let (app, mut tokens) = (app(), Tokens::default());
        let first = tokens.issue_pair(at(&app, 0));
        let second = tokens.refresh(&first.refresh_token, at(&app, 0)).unwrap();
        tokens.issue_pair(at(&app, 0));
        assert_eq!(tokens.refresh(&first.refresh_token, at(&app, 0)), None);
        assert_eq!(tokens.refresh(&second.refresh_token, at(&app, 0)), None);
        assert!(tokens.find(&second.access_token, &app, 3599).is_some());
        assert!(tokens.find(&second.access_token, &app, 3600).is_none());
    }

    #[test]
    fn a_migration_kills_the_old_token_and_can_be_repeated_for_a_week() {
        let (app, mut tokens) = (app(), Tokens::default());
        let legacy = tokens.issue_non_expiring(at(&app, 0));
        let pair = tokens.migrate(&legacy, at(&app, 0)).unwrap();
        assert!(tokens.find(&legacy, &app, 0).is_none());
        assert_eq!(tokens.refresh(&legacy, at(&app, 1)), None);
        assert_eq!(tokens.migrate(&legacy, at(&app, 1)), Some(pair));
        assert_eq!(tokens.migrate(&legacy, at(&app, 7 * DAY)), None);
    }

    #[test]
    fn access_tokens_die_with_their_secret_and_a_refresh_moves_the_shop_over() {
        let (mut app, mut tokens) = (app(), Tokens::default());
        let first = tokens.issue_pair(at(&app, 0));
        app.old_secret = Some(std::mem::replace(&mut app.secret, "new".into()));
        assert!(tokens.find(&first.access_token, &app, 0).is_some());
        app.old_secret = None;
        assert!(tokens.find(&first.access_token, &app, 0).is_none());
        let second = tokens.refresh(&first.refresh_token, at(&app, 0)).unwrap();
        assert!(tokens.find(&second.access_token, &app, 0).is_some());
    }
}
