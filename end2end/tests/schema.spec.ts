import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "@playwright/test";
import {
  assertEnumType,
  Kind,
  NoDeprecatedCustomRule,
  NoUnusedFragmentsRule,
  parse,
  Source,
  specifiedRules,
  validate,
} from "graphql";
import { root } from "../support/paths.ts";
import { shopifySchema } from "../support/shopify-schema.ts";

test("every GraphQL document fits Shopify's schema and uses nothing deprecated", () => {
  const schema = shopifySchema();

  const documents = readdirSync(path.join(root, "src"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".graphql"))
    .map((file) => path.join("src", file))
    .map((file) => parse(new Source(readFileSync(path.join(root, file), "utf8"), file)));
  expect(documents).not.toHaveLength(0);

  const rules = [...specifiedRules, NoDeprecatedCustomRule];
  // The mirror builds its queries from files of fragments alone. The sandbox, whose schema is checked too, runs them.
  const forFragments = rules.filter((rule) => rule !== NoUnusedFragmentsRule);
  const errors = documents.flatMap((document) => {
    const hasOperation = document.definitions.some(({ kind }) => kind === Kind.OPERATION_DEFINITION);
    return validate(schema, document, hasOperation ? rules : forFragments);
  });
  expect(errors.map(String)).toEqual([]);
});

test("the list of topics has each of Shopify's, with the scopes that its schema names", () => {
  const values = assertEnumType(shopifySchema().getType("WebhookSubscriptionTopic")).getValues();
  const published = values.map(({ name, description }) => {
    const topic = /topic\s+for\s+`([^`]+)`/.exec(description ?? "")?.[1] ?? "";
    // Shopmoor makes the enum's value from the topic in this way.
    expect(topic.replaceAll(/[/.]/g, "_").toUpperCase()).toBe(name);
    const needs = /Requires\s+(?:the\s+`(\w+)`\s+scope|at\s+least\s+one\s+of\s+the\s+following\s+scopes:([^.]+))/;
    const [, only, several] = needs.exec(description ?? "") ?? [];
    // New wording must not pass for a topic that needs no scope.
    expect(Boolean(only ?? several), `${name}: ${description}`).toBe(/Requires\s/.test(description ?? ""));
    return [topic, ...((only ?? several)?.match(/\w+/g) ?? [])].join(" ");
  });

  const listed = readFileSync(path.join(root, "src/shopify/topics.txt"), "utf8").trimEnd().split("\n");
  expect(listed.toSorted()).toEqual(published.toSorted());
});
