import { existsSync } from "node:fs";
import path from "node:path";

/** The Chromium to drive; `undefined` leaves it to Playwright's own download. */
export function findChromium(): string | undefined {
  if (process.env.SHOPMOOR_CHROMIUM) return process.env.SHOPMOOR_CHROMIUM;
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return [
    ...["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
      folders.map((folder) => path.resolve(folder, name)),
    ),
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  ].find((file) => existsSync(file));
}
