// The other specs prove an absence: no cookie, no error, no violation. These show that the
// browser and the fixtures would notice one.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expectAccessible } from "../support/axe.ts";
import { expect, test as base } from "../support/fixtures.ts";

const test = base.extend<{ site: { outer: string; inner: string } }>({
  // A page on 127.0.0.1 that frames one on localhost, as the sandbox frames the app.
  site: async ({}, use) => {
    const server = createServer((request, response) => {
      const content = request.url === "/" ? `<iframe title="App" src="${inner}"></iframe>` : "";
      response.writeHead(200, {
        "Content-Type": "text/html",
        "Content-Security-Policy": "script-src 'unsafe-inline'",
        "Set-Cookie": "seen=1; SameSite=None; Secure",
      });
      response.end(`<!doctype html><html lang="en"><title>Page</title>
        <main aria-label="${request.url}"><h1>Cookies: ${request.headers.cookie ?? "none"}</h1>
        ${content}</main>`);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const { port } = server.address() as AddressInfo;
    const inner = `http://localhost:${port}/inner`;
    await use({ outer: `http://127.0.0.1:${port}/`, inner });
    server.close();
  },
});

test("a cross-site frame gets no cookies", async ({ page, site }) => {
  await page.goto(site.inner);
  await page.reload();
  await expect(page.getByRole("heading")).toHaveText("Cookies: seen=1");

  await page.goto(site.outer);
  await expect(page.frameLocator("iframe").getByRole("heading")).toHaveText("Cookies: none");
});

test("problems in a cross-site frame are noticed", async ({ page, site, problems }) => {
  await page.goto(site.outer);
  await page.frameLocator("iframe").locator("body").evaluate((body) => {
    const script = document.createElement("script");
    script.text = `setTimeout(() => {
      console.error("logged");
      try { eval("1"); } catch {}
      throw new Error("thrown");
    })`;
    body.append(script);
  });

  for (const pattern of [/^logged/, /^Uncaught Error: thrown/, /^CSP violation: script-src/]) {
    await expect.poll(() => problems.unexpected).toContainEqual(expect.stringMatching(pattern));
    problems.allow(pattern);
  }
});

test("axe looks inside a cross-site frame", async ({ page, site }) => {
  await page.goto(site.outer);
  await expectAccessible(page);

  const main = page.frameLocator("iframe").getByRole("main");
  await main.evaluate((element) => element.append(document.createElement("button")));
  await expect(expectAccessible(page)).rejects.toThrow(/button-name at iframe/);
});

test("axe looks inside a frame's modal dialog", async ({ page, site }) => {
  await page.goto(site.outer);
  const main = page.frameLocator("iframe").getByRole("main");
  await main.evaluate((element) => {
    element.insertAdjacentHTML("beforeend", `<dialog aria-label="Question"><button>Yes</button></dialog>`);
    element.querySelector("dialog")?.showModal();
  });
  await expectAccessible(page);

  await page.frameLocator("iframe").getByRole("button").evaluate((button) => button.replaceChildren());
  await expect(expectAccessible(page)).rejects.toThrow(/button-name at iframe/);
});

test("a frame that axe cannot enter is reported", async ({ page }) => {
  await page.setContent(`<!doctype html><html lang="en"><title>Page</title><main><h1>Page</h1>
    <iframe title="App" srcdoc="<script>Object.defineProperty(window, 'axe', { value: {} })</script>"></iframe></main>`);

  await expect(expectAccessible(page)).rejects.toThrow(/frame-tested at iframe/);
});
