// The admin's half of App Bridge, and the buttons of the sandbox's control panel.
(() => {
  "use strict";

  /** @typedef {{href: string, label: string, isHome: boolean}} MenuItem */
  /** @typedef {{id?: string, text: string, duration?: number, isError?: boolean, action?: string}} Toast */
  /** @typedef {{granted: string[], required: string[], optional: string[]}} ScopeDetail */
  /** @typedef {{token: string, name?: string, error?: string, scopes: string[], optional_scopes: string[], id_token_cache_seconds: number}} ControlReply */

  const MAX_TOKEN_REUSE_SECONDS = 50;
  const MAX_TOASTS = 3;
  const MAX_MENU_ITEMS = 50;
  const ADMIN_PARAMETERS = [
    "embedded",
    "hmac",
    "host",
    "id_token",
    "locale",
    "session",
    "shop",
    "shopify-reload",
    "timestamp",
  ];

  const {
    shop = "",
    host = "",
    clientId = "",
    secondApp = "false",
    frameUrl = "",
    adminPath = "",
    appPath = "",
  } = document.currentScript?.dataset ?? {};
  const appOrigin = new URL(frameUrl).origin;
  const appControl = secondApp === "true" ? "app?second_app=true" : "app";
  const parsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));

  let frameLocation = new URL(frameUrl);
  let cachedToken = {
    value: Promise.resolve(frameLocation.searchParams.get("id_token") ?? ""),
    since: Date.now(),
  };
  let handOutExpiredToken = false;
  let homeHref = "/";
  /** @type {MessagePort | undefined} */
  let bridge;

  /** @param {string} id */
  const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const frameWindow = () => /** @type {HTMLIFrameElement} */ (byId("app-frame")).contentWindow;

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {...(string | Node)} children
   */
  function element(tag, ...children) {
    const created = document.createElement(tag);
    created.append(...children);
    return created;
  }

  /**
   * @param {string} path
   * @param {unknown} [body] Makes it a POST.
   * @returns {Promise<ControlReply>}
   */
  async function control(path, body) {
    const response = await fetch(
      `/_control/${path}`,
      body ? { method: "POST", body: JSON.stringify(body) } : {},
    );
    const reply = await response.json();
    if (!response.ok) throw new Error(reply.error);
    return reply;
  }

  /** @param {number} age */
  async function mintToken(age) {
    return (await control(`shops/${shop}/id-token`, { age_seconds: age })).token;
  }

  /** As in the real admin, one token serves every request until it is nearly over. */
  async function idToken() {
    if (handOutExpiredToken) {
      handOutExpiredToken = false;
      cachedToken.since = 0;
      return mintToken(180);
    }
    const seconds = Math.min((await control(appControl)).id_token_cache_seconds, MAX_TOKEN_REUSE_SECONDS);
    if (Date.now() - cachedToken.since >= seconds * 1000) {
      cachedToken = { value: mintToken(0), since: Date.now() };
      cachedToken.value.catch(() => (cachedToken.since = 0));
    }
    return cachedToken.value;
  }

  /** @param {URL} url An address in the app. */
  function adminAddress(url) {
    const address = new URL(appPath + url.pathname.replace(/^\/$/, "") + url.search, location.href);
    for (const name of ADMIN_PARAMETERS) address.searchParams.delete(name);
    return address;
  }

  /** @param {string} href */
  function mirrorLocation(href) {
    frameLocation = new URL(href);
    // The frame's own entries are already in the tab's history, so this one only follows them.
    history.replaceState(null, "", adminAddress(frameLocation));
    markCurrentLink();
  }

  function markCurrentLink() {
    const links = [...byId("app-menu").querySelectorAll("a")];
    const current = links.find(
      (link) => `${location.pathname}/`.startsWith(`${link.pathname}/`) && link.pathname !== appPath,
    );
    for (const link of [byId("app-home"), ...links]) {
      link.ariaCurrent = link === (current ?? byId("app-home")) ? "page" : null;
    }
  }

  /**
   * @param {MouseEvent} event
   * @param {string} href
   */
  function navigateFrame(event, href) {
    if (!bridge || event.metaKey || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    bridge.postMessage({ event: "navigate", subject: href });
  }

  /** @param {MenuItem[]} items */
  function showMenu(items) {
    homeHref = items.find((item) => item.isHome)?.href ?? "/";
    const entries = items
      .slice(0, MAX_MENU_ITEMS)
      .filter((item) => !item.isHome)
      .map((item) => {
        const link = element("a", item.label);
        link.href = adminAddress(new URL(item.href, appOrigin)).href;
        link.addEventListener("click", (event) => navigateFrame(event, item.href));
        return element("li", link);
      });
    byId("app-menu").replaceChildren(...entries);
    markCurrentLink();
  }

  /** @param {string} href */
  function leave(href) {
    const url = new URL(href);
    const rest = url.pathname + url.search;
    if (url.protocol === "shopify:") {
      location.assign(adminPath + rest.replace(/^\/?admin(?=\/|$)/, "").replace(/^\/$/, ""));
    } else if (url.hostname === "admin.shopify.com" || url.hostname.endsWith(".myshopify.com")) {
      location.assign(`/${url.hostname}${rest}`);
    } else if (url.protocol === "http:" || url.protocol === "https:") {
      location.assign(url);
    }
  }

  /** @param {Toast} toast */
  function showToast({ id = "", text, duration = 5000, isError = false, action }) {
    const toast = element("div", element("span", text));
    toast.className = isError ? "toast error" : "toast";
    toast.dataset.id = id;
    if (action) {
      const button = element("button", action);
      button.addEventListener("click", () => {
        bridge?.postMessage({ event: "toast-action", subject: id });
        dismiss(toast);
      });
      toast.append(button);
    }
    byId("toasts").append(toast);
    toasts().slice(0, -MAX_TOASTS).forEach(dismiss);
    setTimeout(() => dismiss(toast), duration);
  }

  const toasts = () => [...byId("toasts").querySelectorAll("div")];

  /** @param {HTMLElement} toast */
  function dismiss(toast) {
    if (!toast.isConnected) return;
    toast.remove();
    bridge?.postMessage({ event: "toast-dismissed", subject: toast.dataset.id });
  }

  /** @returns {Promise<ScopeDetail>} */
  async function queryScopes() {
    const [app, store] = await Promise.all([control(appControl), control(`shops/${shop}`)]);
    return { granted: store.scopes, required: app.scopes, optional: app.optional_scopes };
  }

  /** @param {string[]} scopes */
  async function requireOptional(scopes) {
    const detail = await queryScopes();
    const other = scopes.find((scope) => !detail.optional.includes(scope));
    if (other !== undefined) throw new Error(`${other} is not one of the app's optional scopes`);
    return detail;
  }

  /**
   * @param {string[]} scopes
   * @returns {Promise<boolean>}
   */
  function askMerchant(scopes) {
    const dialog = /** @type {HTMLDialogElement} */ (byId("scope-dialog"));
    if (dialog.open) throw new Error("Another request for scopes is open");
    byId("scope-list").replaceChildren(...scopes.map((scope) => element("li", element("code", scope))));
    dialog.returnValue = "";
    dialog.showModal();
    return new Promise((resolve) => {
      dialog.addEventListener("close", () => resolve(dialog.returnValue === "grant"), { once: true });
    });
  }

  /** @param {string[]} scopes */
  async function requestScopes(scopes) {
    const { granted } = await requireOptional(scopes);
    const missing = scopes.filter((scope) => !granted.includes(scope));
    if (missing.length > 0 && (await askMerchant(missing))) {
      await control(`shops/${shop}/grant-scopes`, { scopes: missing });
    }
    const detail = await queryScopes();
    return {
      result: scopes.every((scope) => detail.granted.includes(scope)) ? "granted-all" : "declined-all",
      detail,
    };
  }

  /** @param {string[]} scopes */
  async function revokeScopes(scopes) {
    const { granted } = await requireOptional(scopes);
    const kept = granted.filter((scope) => !scopes.includes(scope));
    await control(`shops/${shop}/set-scopes`, { scopes: kept, webhook: true });
    return { detail: await queryScopes() };
  }

  /** @type {Record<string, (argument: never) => unknown>} */
  const methods = {
    config: () => ({ shop, host }),
    idToken,
    location: mirrorLocation,
    menu: showMenu,
    leave,
    loading: (/** @type {boolean} */ isLoading) => (byId("loading").hidden = !isLoading),
    showToast,
    hideToast: (/** @type {string} */ id) =>
      toasts()
        .filter((toast) => toast.dataset.id === id)
        .forEach(dismiss),
    queryScopes,
    requestScopes,
    revokeScopes,
  };

  /** @param {MessagePort} port */
  function serve(port) {
    bridge = port;
    byId("loading").hidden = true;
    port.onmessage = async ({ data: { id, method, argument } }) => {
      try {
        const result = await methods[method]?.(/** @type {never} */ (argument));
        if (id) port.postMessage({ id, result });
      } catch (error) {
        port.postMessage({ id, error: String(error) });
      }
    };
  }

  addEventListener("message", async ({ origin, source, data, ports: [port] }) => {
    await parsed;
    if (port && origin === appOrigin && source === frameWindow() && data?.appBridge === clientId) serve(port);
  });

  /** @param {HTMLElement} button */
  async function press({ dataset: { path = "", body = "{}", done = "", reload } }) {
    try {
      const { name = "" } = await control(path, JSON.parse(body));
      if (reload === undefined) showToast({ text: done.replace("{name}", name) });
      else location.reload();
    } catch (error) {
      showToast({ text: error instanceof Error ? error.message : String(error), isError: true });
    }
  }

  void parsed.then(() => {
    byId("app-home").addEventListener("click", (event) => navigateFrame(event, homeHref));
    byId("expire-id-token").addEventListener("click", () => {
      handOutExpiredToken = true;
      showToast({ text: "The next ID token will be an expired one" });
    });
    byId("reload-frame").addEventListener("click", () => {
      // With its fragment, the same address would only scroll.
      frameWindow()?.location.replace(appOrigin + frameLocation.pathname + frameLocation.search);
    });
    byId("locale").addEventListener("change", async ({ target }) => {
      await control(`shops/${shop}/set-locale`, { locale: /** @type {HTMLSelectElement} */ (target).value });
      location.reload();
    });
    for (const button of byId("controls").querySelectorAll("button")) {
      if (button.dataset.path) button.addEventListener("click", () => press(button));
    }
  });
})();
