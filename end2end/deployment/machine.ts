import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import http, { type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import https from "node:https";
import path from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "@playwright/test";
import { Demo } from "../support/demo.ts";
import { binary, root } from "../support/paths.ts";
import { type Env, freePort, Program } from "../support/program.ts";
import { Guide, type Place } from "./guide.ts";
import { type Outcome, runScript } from "./shell.ts";
import { Units } from "./units.ts";

export const CLIENT_SECRET = "5ec2e75ec2e75ec2e75ec2e75ec2e75e";
const CLIENT_ID = "c11e27c11e27c11e27c11e27c11e27c1";
const CERTIFICATES = "/etc/letsencrypt/live/shopmoor.example.com";
const FOLDERS = [
  CERTIFICATES,
  "/usr/local/bin",
  "/var/backups/shopmoor",
  "/var/lib/nginx",
  "/var/lib/shopmoor",
  "/var/log/nginx",
];
/** Debian keeps nginx off an ordinary user's PATH, and Homebrew PostgreSQL's clients. */
const MORE_PROGRAMS = ["/usr/sbin", "/opt/homebrew/opt/postgresql@17/bin", "/usr/local/opt/postgresql@17/bin"];

/** What matters of Debian's nginx.conf. Its two logs take whatever the site lets through. */
const NGINX_CONF = `
${process.getuid?.() === 0 ? "user root;" : ""}
daemon off;
worker_processes 2;
pid /var/lib/nginx/pid;
error_log /var/log/nginx/error.log;
events { worker_connections 768; }
http {
    sendfile on;
    tcp_nopush on;
    gzip on;
    access_log /var/log/nginx/access.log;
    ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path /var/lib/nginx/${kind};`).join(" ")}
    include /etc/nginx/sites-enabled/*;
}`;

/** Two replicas on PostgreSQL, or one on SQLite. */
export type Layout = "PostgreSQL" | "SQLite";

export interface Call {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Buffer;
}

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}

function postgres(): URL {
  const url = process.env.SHOPMOOR_TEST_POSTGRES_URL;
  if (!url) throw new Error("Run this through scripts/with-postgres.sh, as `make test-deployment` does.");
  return new URL(url);
}

/** A machine that was set up by docs/guides/deployment.md, in a folder and on loopback. */
export class Machine {
  readonly guide: Guide;
  readonly units: Units;
  readonly origin: string;
  readonly ports: Place["ports"];
  /** The app and the sandbox, in the form that the browser's steps take. It runs nothing itself. */
  readonly demo: Demo;
  readonly #folder: string;
  readonly #env: Env;
  readonly #sandboxPort: number;
  readonly #programs: Program[] = [];
  #agent = new https.Agent();
  #hasDatabase = false;

  static async in(folder: string): Promise<Machine> {
    const free = new Set<number>();
    while (free.size < 5) free.add(await freePort());
    const [plain, tls, first, second, sandbox] = [...free] as [number, number, number, number, number];
    const ports = { 80: plain, 443: tls, 3000: first, 3001: second, 5432: Number(postgres().port) };
    return new Machine({ folder, clientId: CLIENT_ID, ports }, sandbox);
  }

  private constructor(place: Place, sandboxPort: number) {
    this.guide = new Guide(place);
    this.origin = `https://localhost:${place.ports[443]}`;
    this.ports = place.ports;
    this.demo = Object.assign(new Demo(place.folder, {}), {
      appUrl: this.origin,
      sandboxUrl: `http://127.0.0.1:${sandboxPort}`,
    });
    this.#folder = place.folder;
    this.#sandboxPort = sandboxPort;
    const { hostname, port, username, password } = postgres();
    const shopify = { SHOPMOOR_SHOPIFY_URL: this.demo.sandboxUrl, LEPTOS_SITE_ROOT: path.join(root, "target/site") };
    this.#env = {
      ...shopify,
      PATH: [this.path("/usr/local/bin"), process.env.PATH, ...MORE_PROGRAMS].join(path.delimiter),
      HOME: place.folder,
      PGHOST: hostname,
      PGPORT: port,
      PGUSER: username,
      PGPASSWORD: password,
    };
    this.units = new Units(this.guide.block("systemd", "ini"), shopify);
  }

  async setUp(layout: Layout): Promise<void> {
    for (const folder of FOLDERS) mkdirSync(this.path(folder), { recursive: true });
    symlinkSync(binary, this.path("/usr/local/bin/shopmoor"));
    await this.#startSandbox();
    await this.run(this.guide.block("Settings", "sh", 0), `${CLIENT_SECRET}\n`);
    await this.run(this.guide.block("Settings", "sh", 1));
    if (layout === "PostgreSQL") {
      await this.run(this.guide.block("The database", "sh"));
      this.#hasDatabase = true;
    }
    // As the guide says to, for one replica.
    const second = new RegExp(` shopmoor@${this.ports[3001]}|^ *server 127.0.0.1:${this.ports[3001]} .*`, "m");
    const fit = (block: string) => (layout === "SQLite" ? block.replace(second, "") : block);
    await this.#startNginx(fit(this.guide.block("The TLS proxy", "nginx")));
    this.write("/etc/systemd/system/shopmoor@.service", this.guide.block("systemd", "ini"));
    await this.run(fit(this.guide.block("systemd", "sh")));
    await this.ready();
  }

  async tearDown(): Promise<void> {
    this.#agent.destroy();
    // nginx goes first, so that no replica waits for its idle connections.
    for (const program of this.#programs.toReversed()) await program.stop();
    await this.units.end();
    if (!this.#hasDatabase) return;
    await this.run("dropdb --force --if-exists shopmoor; dropdb --if-exists shopmoor_old; dropuser shopmoor");
  }

  /** Waits for each replica that is running. */
  async ready(): Promise<void> {
    for (const port of this.units.running) {
      const status = async () => (await this.call(`http://127.0.0.1:${port}/readyz`).catch(() => undefined))?.status;
      await expect.poll(status, { message: `shopmoor@${port} is ready` }).toBe(200);
    }
  }

  /** Where a path of the guide's is. */
  path(file: string): string {
    return this.guide.move(file);
  }

  read(file: string): string {
    return readFileSync(this.path(file), "utf8");
  }

  write(file: string, content: string): void {
    mkdirSync(path.dirname(this.path(file)), { recursive: true });
    writeFileSync(this.path(file), content);
  }

  /** Every log of nginx's, and whatever it printed. */
  get nginxLogs(): string {
    const logs = readdirSync(this.path("/var/log/nginx")).map((name) => `-- ${name}\n${this.read(`/var/log/nginx/${name}`)}`);
    return [...logs, this.#programs[1]?.output].join("");
  }

  attempt(script: string, input = ""): Promise<Outcome> {
    return runScript(script, this.#folder, this.#env, this.units, input);
  }

  /** Gives the standard output, and throws if a command fails. */
  async run(script: string, input = ""): Promise<string> {
    const { status, stdout, output } = await this.attempt(script, input);
    if (status !== 0) throw new Error(`This ended with ${status}:\n${script}\n${output}`);
    return stdout.trim();
  }

  shopmoor(args: string): Promise<string> {
    return this.run(`cd ${this.path("/var/lib/shopmoor")}; shopmoor ${args}`);
  }

  /** One request, never repeated. A bare path goes to nginx over TLS. */
  async call(address: string, { body, method = body ? "POST" : "GET", headers }: Call = {}): Promise<Reply> {
    const url = new URL(address, this.origin);
    const options = { method, headers, family: 4, maxHeaderSize: 64 * 1024, signal: AbortSignal.timeout(60_000) };
    const request =
      url.protocol === "https:"
        ? https.request(url, { ...options, agent: this.#agent })
        : http.request(url, { ...options, agent: false });
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on("response", resolve).on("error", reject).end(body);
    });
    return { status: response.statusCode ?? 0, headers: response.headers, body: await text(response) };
  }

  async #startSandbox(): Promise<void> {
    const app = ["--app-url", this.origin, "--client-id", CLIENT_ID, "--client-secret", CLIENT_SECRET];
    const sandbox = new Program(binary, ["sandbox", "--port", String(this.#sandboxPort), ...app], this.#folder);
    this.#programs.push(sandbox);
    await sandbox.origin("Open");
    // It trusts no certificate, so the tests send the webhooks.
    await this.demo.control.send("POST", "app", { deliver_webhooks: false });
  }

  async #startNginx(site: string): Promise<void> {
    this.write("/etc/openssl.cnf", "[req]\ndistinguished_name = name\n[name]\n[server]\nsubjectAltName = DNS:localhost\n");
    await this.run(
      this.guide.move(`openssl req -x509 -config /etc/openssl.cnf -extensions server -subj /CN=localhost -days 2 \
        -newkey rsa:2048 -nodes -keyout ${CERTIFICATES}/privkey.pem -out ${CERTIFICATES}/fullchain.pem`),
    );
    this.#agent = new https.Agent({ keepAlive: true, ca: this.read(`${CERTIFICATES}/fullchain.pem`) });
    this.write("/etc/nginx/nginx.conf", this.guide.move(NGINX_CONF));
    this.write("/etc/nginx/sites-enabled/shopmoor", site);
    const args = ["-c", this.path("/etc/nginx/nginx.conf"), "-e", this.path("/var/log/nginx/error.log")];
    const nginx = new Program(await this.run("command -v nginx"), args, this.#folder);
    this.#programs.push(nginx);
    await nginx.until("listening", () => this.call(`http://127.0.0.1:${this.ports[80]}/`).catch(() => undefined));
  }
}
