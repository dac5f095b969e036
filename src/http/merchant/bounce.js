// Gets a new ID token and loads the page again with it. App Bridge's own bounce would write
// that page into this document, where its nonce is not valid.

const ANSWER_MS = 10_000;
// A token lives a minute, so App Bridge must have another by then.
const TRIES = 75;

/** @type {(ms: number) => Promise<undefined>} */
const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));

/** @type {(token: string) => Promise<string>} */
const fingerprint = async (token) => {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(token));
  return Array.from(new Uint8Array(digest, 0, 8), (byte) => byte.toString(16).padStart(2, "0")).join("");
};

/** @type {(refused: string | undefined) => Promise<string | undefined>} */
const newToken = async (refused) => {
  /** @type {{ idToken(): Promise<string> }} */
  const shopify = Reflect.get(window, "shopify");
  for (let tries = 0; tries < TRIES; tries += 1) {
    const token = await Promise.race([shopify.idToken(), sleep(ANSWER_MS)]);
    if (!token || (await fingerprint(token)) !== refused) return token;
    await sleep(1000);
  }
  return undefined;
};

const note = document.getElementById("bounce");
if (note?.dataset.target) {
  const token = await newToken(note.dataset.refused).catch(() => undefined);
  if (token) {
    location.replace(`${note.dataset.target}&id_token=${encodeURIComponent(token)}`);
  } else {
    note.textContent = note.dataset.stuck ?? "";
    document.getElementById("stuck")?.removeAttribute("hidden");
  }
}
