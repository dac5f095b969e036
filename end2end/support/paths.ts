import path from "node:path";

export const root = path.resolve(import.meta.dirname, "../..");

export const binary = path.resolve(
  root,
  process.env.SHOPMOOR_BINARY ||
    path.join(process.env.CARGO_TARGET_DIR || "target", "debug/shopmoor"),
);
