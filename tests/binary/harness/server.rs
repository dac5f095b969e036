use serde_json::Value;

use super::{Command, Process, http, process::Output};

/// `shopmoor serve` or `shopmoor demo`, listening.
pub struct Server {
    pub process: Process,
    pub url: String,
    http: reqwest::Client,
}

impl Server {
    pub async fn start(command: Command) -> Self {
        let mut process = command.spawn();
        let url = format!("http://{}", process.word_after("listening address=").await);
        Self::at(process, url)
    }

    pub fn at(process: Process, url: String) -> Self {
        Self { process, url, http: http() }
    }

    /// A merchant's GET, which is under way before it is awaited.
    pub fn call(&self, path: &str, id_token: &str) -> impl Future<Output = Reply> + use<> {
        let sent = tokio::spawn(send(self.http.get(format!("{}{path}", self.url)).bearer_auth(id_token)));
        async { sent.await.unwrap() }
    }

    /// The home page, as the admin loads it into the iframe.
    pub async fn open(&self, shop: &str, id_token: &str) -> Reply {
        send(self.http.get(format!("{}/?embedded=1&shop={shop}&id_token={id_token}", self.url))).await
    }

    /// Submits a form of the settings, and gives the cookie that it sets, if any.
    pub async fn submit(&self, path: &str, fields: &[(&str, &str)]) -> Option<String> {
        let reply = self.http.post(format!("{}{path}", self.url)).form(fields).send().await.unwrap();
        assert!(!reply.status().is_server_error(), "{reply:?}");
        Some(reply.headers().get("set-cookie")?.to_str().unwrap().split(';').next()?.to_owned())
    }

    pub async fn deliver(&self, shop: &str, topic: &str, body: &'static str, signature: &str) -> Reply {
        let request = self
            .http
            .post(format!("{}/shopify/webhooks", self.url))
            .body(body)
            .header("x-shopify-shop-domain", shop)
            .header("x-shopify-topic", topic)
            .header("x-shopify-webhook-id", "a-delivery")
            .header("x-shopify-hmac-sha256", signature);
        send(request).await
    }

    /// A GET without credentials, with its headers.
    pub async fn get(&self, path: &str) -> reqwest::Response {
        self.http.get(format!("{}{path}", self.url)).send().await.unwrap()
    }

    pub async fn is_signed_in(&self, cookie: &str) -> bool {
        let reply = send(self.http.get(format!("{}/settings", self.url)).header("cookie", cookie)).await;
        assert!(matches!(reply.status, Some(200 | 302)), "{}", reply.body);
        reply.status == Some(200)
    }

    pub async fn stop(mut self) -> Output {
        self.process.signal("TERM");
        self.process.ok().await
    }

    pub async fn kill(mut self) {
        self.process.signal("KILL");
        self.process.ended().await;
    }
}

async fn send(request: reqwest::RequestBuilder) -> Reply {
    match request.send().await {
        Ok(reply) => Reply { status: Some(reply.status().as_u16()), body: reply.text().await.unwrap() },
        Err(error) => Reply { status: None, body: error.to_string() },
    }
}

pub struct Reply {
    /// `None` if the connection broke.
    pub status: Option<u16>,
    pub body: String,
}

impl Reply {
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, Some(200), "{}", self.body);
        serde_json::from_str(&self.body).expect(&self.body)
    }
}
