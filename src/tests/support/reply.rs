use reqwest::{RequestBuilder, header::HeaderMap};
use serde_json::Value;

use crate::ui::error::RETRY_HEADER;

/// A whole HTTP response.
#[derive(Debug)]
pub(crate) struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

impl Reply {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{self:?}");
        self
    }

    /// Where a 302 leads.
    #[track_caller]
    pub fn location(&self) -> &str {
        assert_eq!(self.status, 302, "{self:?}");
        self.header("location").unwrap()
    }

    pub fn asks_for_a_new_id_token(&self) -> bool {
        self.status == 401 && self.header(RETRY_HEADER) == Some("1")
    }

    /// The sources of one directive of the Content-Security-Policy.
    #[track_caller]
    pub fn policy(&self, directive: &str) -> &str {
        let policy = self.header("content-security-policy").unwrap_or_else(|| panic!("no CSP: {self:?}"));
        policy.split(';').find_map(|part| part.trim().strip_prefix(directive)).unwrap().trim()
    }

    /// Where the link with this text leads.
    #[track_caller]
    pub fn link(&self, text: &str) -> String {
        let found = self.body.split_once(&format!(">{text}</a>"));
        let (before, _) = found.unwrap_or_else(|| panic!("no link {text:?}: {self:?}"));
        before.rsplit_once(" href=\"").unwrap().1.split('"').next().unwrap().replace("&amp;", "&")
    }

    /// The first value of an HTML attribute.
    pub fn attribute(&self, name: &str) -> Option<String> {
        let (_, rest) = self.body.split_once(&format!(" {name}=\""))?;
        Some(rest.split_once('"')?.0.replace("&amp;", "&"))
    }
}

pub(crate) trait Fetch {
    async fn fetch(self) -> Reply;
}

impl Fetch for RequestBuilder {
    async fn fetch(self) -> Reply {
        let response = self.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Reply { status, headers, body: response.text().await.unwrap() }
    }
}
