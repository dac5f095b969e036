import { readFileSync } from "node:fs";
import path from "node:path";
import { root } from "../support/paths.ts";

const PIECE = /^```(?<language>\w*)\n(?<code>[^]*?)^```$|^#+ (?<heading>.*)$/gm;

export function readPage(name: string): string {
  return readFileSync(path.join(root, "docs", name), "utf8");
}

/** The code blocks in `language` that stand directly under a heading. */
export function codeBlocks(page: string, heading: string, language: string): string[] {
  const blocks = [];
  let current;
  for (const { groups = {} } of readPage(page).matchAll(PIECE)) {
    current = groups.heading ?? current;
    if (current === heading && groups.language === language) blocks.push(groups.code ?? "");
  }
  return blocks;
}

/** What stands in for the guide's machine. */
export interface Place {
  /** The guide's `/`. */
  folder: string;
  clientId: string;
  /** By the guide's own port. */
  ports: Record<"80" | "443" | "3000" | "3001" | "5432", number>;
}

/** docs/guides/deployment.md, moved to a place. */
export class Guide {
  readonly #place: Place;

  constructor(place: Place) {
    this.#place = place;
  }

  block(heading: string, language: string, index = 0): string {
    const block = codeBlocks("guides/deployment.md", heading, language)[index];
    if (!block) throw new Error(`docs/guides/deployment.md lacks ${language} block ${index + 1} under "${heading}"`);
    return this.move(block);
  }

  /** Changes ports, paths, the host name and the client id, and nothing else. */
  move(text: string): string {
    const { folder, clientId, ports } = this.#place;
    return text
      .replace(/(?<=listen )(?=\d)/g, "127.0.0.1:")
      .replace(/\b(80|443|3000|3001|5432)\b/g, (port) => String(ports[port as keyof typeof ports]))
      .replaceAll("https://shopmoor.example.com", `https://localhost:${ports[443]}`)
      .replaceAll("shopmoor.example.com", "localhost")
      .replaceAll("CLIENT_ID", clientId)
      .replace(/(?<=^|[\s<>='"])(?=\/(etc|var|usr)\/)/g, folder);
  }
}
