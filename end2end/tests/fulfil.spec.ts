import type { Frame } from "@playwright/test";
import { HARBOUR, toast } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { installAtNewOrder, openAt, orderStatus } from "../support/orders.ts";
import { button, card } from "../support/staff.ts";
import { expectUsable, pressByKeyboard } from "../support/usable.ts";

const SHOP = HARBOUR.domain;

const quantities = (frame: Frame) => frame.getByRole("spinbutton");
const send = (frame: Frame) => button(frame, "Fulfil items");
const shipments = (frame: Frame) => card(frame, "Shipments").locator("tbody tr");

test("some items ship with tracking, and the rest from a fresh form", async ({ page, demo, control }) => {
  const { frame } = await installAtNewOrder(page, demo);
  await quantities(frame).first().fill("1");
  await quantities(frame).last().fill("0");
  await frame.getByLabel("Tracking number").fill("PP123");
  await frame.getByLabel("Carrier").fill("Parcel Post");
  await frame.getByLabel("Tracking URL").fill("https://tracking.example/PP123");

  await pressByKeyboard(send(frame));

  await expect(orderStatus(frame)).toHaveText("Partially fulfilled");
  const link = shipments(frame).getByRole("link", { name: "Parcel Post PP123" });
  await expect(link).toHaveAttribute("href", "https://tracking.example/PP123");
  await expect(quantities(frame).first()).toHaveValue("1");
  await expect(quantities(frame).last()).toHaveValue("1");
  await expect(frame.getByLabel("Tracking number")).toHaveValue("");
  await expectUsable(page);

  await send(frame).click();
  await expect(orderStatus(frame)).toHaveText("Fulfilled");
  await expect(shipments(frame)).toHaveCount(2);
  await expect(send(frame)).toHaveCount(0);
  expect((await control.shop(SHOP)).fulfillments).toBe(2);
});

test("each location has a form of its own", async ({ page, demo, control }) => {
  const { frame } = await installAtNewOrder(page, demo, { two_locations: true });
  await expect(frame.getByRole("region", { name: /^Fulfil from / })).toHaveCount(2);

  await send(frame).first().click();
  await expect(orderStatus(frame)).toHaveText("Partially fulfilled");
  await send(frame).click();

  await expect(orderStatus(frame)).toHaveText("Fulfilled");
  expect((await control.shop(SHOP)).fulfillments).toBe(2);
});

test("refusals show beside the form, which keeps what was typed", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 400.*\/api\/order\/fulfil/);
  const { frame } = await installAtNewOrder(page, demo);
  const alert = card(frame, "Fulfil").getByRole("alert");
  await quantities(frame).first().fill("0");
  await quantities(frame).last().fill("0");
  await send(frame).click();
  await expect(alert).toContainText("Nothing was chosen");

  await quantities(frame).first().fill("2");
  await frame.getByLabel("Tracking number").fill("PP123");
  await frame.getByLabel("Tracking URL").fill("ftp://tracking.example");
  await send(frame).click();
  await expect(alert).toContainText("Tracking URL is invalid.");
  await expectUsable(page);
  expect((await control.shop(SHOP)).fulfillments).toBe(0);

  await frame.getByLabel("Tracking URL").clear();
  await send(frame).click();
  await expect(shipments(frame)).toHaveText([/PP123/]);
  await expect(alert).toHaveCount(0);
});

test("a double click fulfils once", async ({ page, demo, control }) => {
  const { frame } = await installAtNewOrder(page, demo);
  // Enough is left for a second fulfilment to succeed.
  await quantities(frame).first().fill("1");
  await quantities(frame).last().fill("0");

  await send(frame).dblclick();

  await expect(orderStatus(frame)).toHaveText("Partially fulfilled");
  await expect(toast(page, "Items fulfilled")).toHaveCount(1);
  expect((await control.shop(SHOP)).fulfillments).toBe(1);
});

test("a fulfilment whose reply is lost is found, and not repeated", async ({ page, demo, control }) => {
  const { frame } = await installAtNewOrder(page, demo);
  await control.addFault({ on: "admin", operation: "Fulfil", drop: true, apply: true });
  await quantities(frame).first().fill("1");
  await quantities(frame).last().fill("0");

  await send(frame).click();

  await expect(shipments(frame)).toHaveCount(1);
  expect((await control.shop(SHOP)).fulfillments).toBe(1);
});

test("a form that another tab has overtaken sends nothing", async ({ page, context, demo, control, problems }) => {
  problems.allow(/status of 409.*\/api\/order\/fulfil/);
  const { frame, order } = await installAtNewOrder(page, demo);
  const other = await openAt(await context.newPage(), demo, `/orders/${order.id}`);
  await quantities(other).first().fill("1");
  await send(other).click();
  await expect(shipments(other)).toHaveCount(1);

  await page.bringToFront();
  await send(frame).click();

  await expect(frame.getByText("so nothing was sent")).toBeVisible();
  await expect(quantities(frame)).toHaveCount(1);
  await expect(quantities(frame)).toHaveValue("1");
  expect((await control.shop(SHOP)).fulfillments).toBe(1);
});
