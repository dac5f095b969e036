//! The language in which a request is answered.

use axum::http::{header, request::Parts};

use super::{cookies, parameter};
use crate::{http::Site, language::Locale, ui::error::Problem};

/// What the admin puts in a page's address. A language that we lack means English, whatever the browser would like.
pub(super) fn locale_in_address(request: &Parts) -> Option<Locale> {
    parameter(request, "locale").map(|tag| Locale::parse(&tag).unwrap_or_default())
}

impl Site {
    /// A page's own calls name its language in `Accept-Language`, as App Bridge's do.
    pub(crate) fn for_merchant(self, request: &Parts) -> Self {
        let accepted = || Locale::accepted(request.headers.get(header::ACCEPT_LANGUAGE)?.to_str().ok()?);
        Self { reader: Some(locale_in_address(request).or_else(accepted).unwrap_or_default()), ..self }
    }

    /// For a page that staff reach too.
    pub(crate) fn for_whoever_sent(self, request: &Parts) -> Self {
        let is_staff = request.uri.path().starts_with("/settings")
            || cookies::read(&self.app.settings, &request.headers, cookies::SESSION).is_some();
        if is_staff { self } else { self.for_merchant(request) }
    }

    pub(crate) fn locale(&self) -> Locale {
        self.reader.unwrap_or_default()
    }

    pub(crate) fn say(&self, id: &str) -> String {
        self.locale().say(id)
    }

    pub(crate) fn explain(&self, problem: Problem) -> Problem {
        problem.told_in(self.reader)
    }
}
