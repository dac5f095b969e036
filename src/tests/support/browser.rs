use std::collections::BTreeMap;

use cookie::Cookie;
use parking_lot::Mutex;
use reqwest::{Method, RequestBuilder};
use serde_json::Value;

use super::{Fetch, Reply, TestApp, World};

/// A top-level browser window with cookies of its own. It follows no redirect by itself, and keeps
/// a cookie past its `Max-Age`, so that only the server's own expiry can pass a test.
pub(crate) struct Browser {
    world: World,
    app_url: String,
    cookies: Mutex<BTreeMap<String, String>>,
    received: Mutex<String>,
}

impl TestApp {
    pub fn browser(&self) -> Browser {
        Browser {
            world: self.world.clone(),
            app_url: self.url.clone(),
            cookies: Mutex::default(),
            received: Mutex::default(),
        }
    }
}

impl Browser {
    /// A request to a path or an address of the app, with this browser's cookies.
    pub fn request(&self, method: Method, address: &str) -> RequestBuilder {
        let path = address.strip_prefix(&self.world.app_url).unwrap_or(address);
        assert!(path.starts_with('/'), "{address} is not the app's");
        let cookies: Vec<_> =
            self.cookies.lock().iter().map(|(name, value)| format!("{name}={value}")).collect();
        self.world
            .http
            .request(method, format!("{}{path}", self.app_url))
            .header("cookie", cookies.join("; "))
    }

    /// Sends a [`Browser::request`], and keeps the cookies that come back.
    pub async fn send(&self, request: RequestBuilder) -> Reply {
        let reply = request.fetch().await;
        for line in reply.headers.get_all("set-cookie") {
            let cookie = Cookie::parse(line.to_str().unwrap()).unwrap();
            if cookie.max_age().is_some_and(|age| age.is_zero()) {
                self.cookies.lock().remove(cookie.name());
            } else {
                self.cookies.lock().insert(cookie.name().to_owned(), cookie.value().to_owned());
            }
        }
        let headers = reply.headers.values().map(|value| value.to_str().unwrap());
        self.received.lock().extend(headers.chain([reply.body.as_str()]));
        reply
    }

    pub async fn get(&self, address: &str) -> Reply {
        self.send(self.request(Method::GET, address)).await
    }

    /// Submits a form on one of the app's pages.
    pub async fn submit(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        self.send(self.post(path).form(fields)).await
    }

    /// A settings page calls the server function `/api/staff/{function}`.
    pub async fn call(&self, function: &str, arguments: Value) -> Reply {
        self.send(self.post(&format!("/api/staff/{function}")).json(&arguments)).await
    }

    fn post(&self, path: &str) -> RequestBuilder {
        self.request(Method::POST, path).header("sec-fetch-site", "same-origin")
    }

    /// Approves on Shopify's consent screen, and gives the callback's address without loading it.
    pub async fn approve(&self, consent_url: &str) -> String {
        self.decide(consent_url, "true").await
    }

    pub async fn decline(&self, consent_url: &str) -> String {
        self.decide(consent_url, "false").await
    }

    async fn decide(&self, consent_url: &str, accepted: &str) -> String {
        assert!(consent_url.starts_with(&self.world.sandbox_url), "{consent_url} is not Shopify's");
        let reply = self.world.http.post(consent_url).form(&[("accepted", accepted)]).fetch().await;
        reply.expect(303).header("location").unwrap().to_owned()
    }

    /// Approves, and loads the callback.
    pub async fn consent(&self, consent_url: &str) -> Reply {
        self.get(&self.approve(consent_url).await).await
    }

    /// Another browser that has been given this one's cookies as they are now.
    pub fn copy(&self) -> Self {
        Self {
            world: self.world.clone(),
            app_url: self.app_url.clone(),
            cookies: Mutex::new(self.cookies.lock().clone()),
            received: Mutex::default(),
        }
    }

    pub fn cookie_values(&self) -> Vec<String> {
        self.cookies.lock().values().cloned().collect()
    }

    /// Every header value and body that the app has sent here.
    pub fn received(&self) -> String {
        self.received.lock().clone()
    }
}
