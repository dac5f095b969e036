// Run from the repository's root, which the paths below start from.
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

export default defineConfig(
  globalIgnores([
    "target",
    ".shopify",
    "examples/print-service/api.ts",
    "examples/print-service/dist",
    "end2end/playwright-report",
    "end2end/test-results",
    "end2end/peer/build",
    "end2end/peer/.react-router",
  ]),
  {
    files: ["**/*.{js,mjs,cjs,jsx,ts}"],
    extends: [js.configs.recommended],
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
  {
    files: ["{src,public}/**/*.js"],
    languageOptions: { globals: { ...globals.browser, shopify: "readonly" } },
  },
  {
    // The example's types come from a running server, so its test checks them.
    files: ["{src,examples}/**/*.ts"],
    extends: [ts.configs.recommended],
  },
  {
    files: ["end2end/**/*.{js,jsx}"],
    languageOptions: { globals: globals.node, parserOptions: { ecmaFeatures: { jsx: true } } },
  },
  {
    files: ["end2end/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      // Playwright requires `{}` of a fixture that uses no other.
      "no-empty-pattern": ["error", { allowObjectPatternsAsParameters: true }],
    },
  },
);
