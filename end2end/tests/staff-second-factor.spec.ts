import type { Locator } from "@playwright/test";
import jsQR from "jsqr";
import { URI } from "otpauth";
import { expectHydrated } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { button, sendSignIn, signIn } from "../support/staff.ts";
import { expectUsable, pressByKeyboard, typeByKeyboard } from "../support/usable.ts";

/** Reads the picture as it is on the screen, as a phone would. */
async function scan(picture: Locator): Promise<string> {
  const png = (await picture.screenshot()).toString("base64");
  const { pixels, width, height } = await picture.page().evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));
    const { width, height } = image;
    const canvas = new OffscreenCanvas(width, height).getContext("2d");
    canvas?.drawImage(image, 0, 0);
    return { pixels: [...(canvas?.getImageData(0, 0, width, height).data ?? [])], width, height };
  }, png);
  // The package's types describe its default export one level too deep.
  const read = jsQR as unknown as typeof jsQR.default;
  return read(Uint8ClampedArray.from(pixels), width, height)?.data ?? "";
}

test("a required second factor is scanned, asked for, recovered and reset", async ({ page, demo, problems }) => {
  problems.allow(/status of 40[13]/);
  await signIn(page, demo, "/team");
  await page.getByLabel("Require a second factor").check();
  await button(page, "Save").click();
  await expect(page.getByText("An administrator requires a second factor.")).toBeVisible();
  await expectUsable(page);

  const app = URI.parse(await scan(page.getByRole("img", { name: "QR code" })));
  expect([app.issuer, app.label]).toEqual(["Shopmoor", demo.administrator.email]);
  const [code, first] = [page.getByLabel("Code", { exact: true }), app.generate()];
  await typeByKeyboard(code, first);
  await pressByKeyboard(button(page, "Turn on"));
  await expect(page.getByRole("listitem")).toHaveCount(10);
  const [recovery = ""] = await page.getByRole("listitem").allInnerTexts();
  await expectUsable(page);
  await pressByKeyboard(page.getByRole("link", { name: "I have saved them" }));

  const verify = async (typed: string) => {
    await code.fill(typed);
    await button(page, "Verify").click();
  };
  await button(page, "Sign out").click();
  await sendSignIn(page, demo.administrator);
  await verify(first);
  await expect(page.getByRole("alert")).toContainText("That code has been used");
  await expectUsable(page);
  await verify(app.generate({ timestamp: Date.now() + 30_000 }));
  await expectHydrated(page);

  await button(page, "Sign out").click();
  await sendSignIn(page, demo.administrator);
  await verify(recovery);
  await expectHydrated(page);
  await page.getByRole("link", { name: "Second factor" }).click();
  await expect(page.getByRole("main")).toContainText("Recovery codes left: 9.");
  await expectUsable(page);

  await page.goto(await demo.command("staff", "reset", demo.administrator.email));
  await page.getByLabel("Password").fill("a long enough password");
  await button(page, "Save and sign in").click();
  await expect(page.getByRole("img", { name: "QR code" })).toBeVisible();
});
