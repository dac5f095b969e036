import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export type Env = Record<string, string>;

/** A developer's own settings must not reach a program under test. */
const SETTING = /^(SHOPIFY_|SHOPMOOR_|LEPTOS_|SLACK_)|^(DATABASE_URL|PORT|HOST|APP_URL|SCOPES)$/;

/** A running program and what it has printed. */
export class Program {
  /** Standard output and standard error, interleaved. */
  output = "";
  readonly #child: ChildProcess;
  readonly #closed: Promise<unknown>;
  #running = true;

  constructor(file: string, args: string[], cwd: string, env: Env = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !SETTING.test(name));
    this.#child = spawn(file, args, {
      cwd,
      env: { ...Object.fromEntries(inherited), ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => (this.output += text));
    }
    this.#child.on("error", (error) => (this.output += `${error.message}\n`));
    this.#closed = new Promise((resolve) => this.#child.on("close", resolve)).then(
      () => (this.#running = false),
    );
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  get running(): boolean {
    return this.#running;
  }

  /** Polls until `probe` gives a value. Fails, with the output, if the program ends first. */
  async until<T>(what: string, probe: () => T | undefined | Promise<T | undefined>): Promise<T> {
    const deadline = Date.now() + 30_000;
    while (this.#running && Date.now() < deadline) {
      const value = await probe();
      if (value !== undefined) return value;
      await sleep(25);
    }
    const fate = this.#running ? "timed out" : "ended";
    throw new Error(`${this.#child.spawnfile} ${fate} before ${what}:\n${this.output}`);
  }

  /** Waits for the loopback origin that is printed after `label`. */
  origin(label: string): Promise<string> {
    const line = new RegExp(`${label} (http://(?:127\\.0\\.0\\.1|localhost):\\d+)\\D`);
    return this.until(`printing "${label} http://…"`, () => line.exec(this.output)?.[1]);
  }

  async stop(): Promise<void> {
    this.#child.kill("SIGTERM");
    const impatience = setTimeout(() => this.#child.kill("SIGKILL"), 5_000);
    await this.#closed;
    clearTimeout(impatience);
  }
}

/** For a program that cannot pick its own port and report it. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
