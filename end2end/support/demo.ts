import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { Control } from "./control.ts";
import { binary, root } from "./paths.ts";
import { type Env, Program } from "./program.ts";

export interface Account {
  email: string;
  password: string;
}

/** `shopmoor demo`: the real binary, with its sandbox. */
export class Demo {
  /** The app's origin. */
  appUrl = "";
  /** The sandbox's origin, which is another site. */
  sandboxUrl = "";
  readonly dataDir: string;
  readonly #folder: string;
  readonly #env: Env;
  readonly #args: string[];
  readonly #runs: Program[] = [];

  constructor(folder: string, env: Env, args: string[] = []) {
    this.dataDir = path.join(folder, "data");
    this.#folder = folder;
    this.#args = args;
    // A binary from cargo-leptos has no front end inside, and runs here outside the checkout.
    this.#env = { LEPTOS_SITE_ROOT: path.join(root, "target/site"), ...env };
  }

  get control(): Control {
    return new Control(this.sandboxUrl);
  }

  /** Everything printed so far, across restarts. */
  get output(): string {
    return this.#runs.map((run) => run.output).join("");
  }

  /** The administrator's sign-in, as the demo prints it. */
  get administrator(): Account {
    const [, email, password] = /Email: (\S+)\s+Password: (\S+)/.exec(this.output) ?? [];
    if (!email || !password) throw new Error(`The demo printed no sign-in:\n${this.output}`);
    return { email, password };
  }

  /** The read-write key of the demo's tenant, as the demo prints it. */
  get apiKey(): string {
    const key = /API key: (smk_\w+)/.exec(this.output)?.[1];
    if (!key) throw new Error(`The demo printed no API key:\n${this.output}`);
    return key;
  }

  /** Runs one of Shopmoor's commands on the demo's data, and gives what it printed. */
  async command(...args: string[]): Promise<string> {
    const options = { cwd: this.#folder, env: { SHOPMOOR_DEMO_DIR: this.dataDir }, timeout: 30_000 };
    return (await promisify(execFile)(binary, args, options)).stdout.trim();
  }

  /** Starts on free ports the first time, and on the same ports and data after that. */
  async start(env: Env = {}): Promise<void> {
    const port = (url: string) => (url ? new URL(url).port : "0");
    const ports = ["--port", port(this.appUrl), "--sandbox-port", port(this.sandboxUrl)];
    const args = ["demo", ...ports, "--data", this.dataDir, ...this.#args];
    const run = new Program(binary, args, this.#folder, { ...this.#env, ...env });
    this.#runs.push(run);
    this.sandboxUrl = await run.origin("Open");
    this.appUrl = await run.origin("App:");
  }

  async stop(): Promise<void> {
    await this.#runs.at(-1)?.stop();
  }

  async restart(env: Env = {}): Promise<void> {
    await this.stop();
    await this.start(env);
  }
}
