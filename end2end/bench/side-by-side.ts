// Shopmoor and the peer do the same work, one after the other, on the same core.
import { brotliCompressSync } from "node:zlib";
import { binary } from "../support/paths.ts";
import { deliver, orderDelivery } from "./deliveries.ts";
import { ORDERS, pageRate, threeRuns, webhookRates } from "./load.ts";
import { figure, median, peakMemory, PEER, printTable, Rig, say } from "./rig.ts";

interface Contender {
  name: string;
  command: string[];
  cwd?: string;
  hasQueue: boolean;
}

interface Figures {
  connection: number;
  orders: number;
  accepted: number;
  applied: number;
  backlog: number;
  memory: number;
  startUp: number;
  frontEnd: number;
}

/** The app's own files that a page names, in kB after Brotli. */
async function frontEndSize(rig: Rig, page: string): Promise<number> {
  let bytes = 0;
  for (const file of new Set(page.match(/\/assets\/[\w./-]+\.(?:js|css|wasm)|\/labels\/\w+\/\w+/g))) {
    // Asked for as a browser does. `fetch` unpacks it, and the peer does not pack it.
    const response = await rig.fetch(file, { headers: { "Accept-Encoding": "br" } });
    bytes += brotliCompressSync(await response.arrayBuffer()).length;
  }
  return bytes / 1000;
}

function measure({ name, command, cwd, hasQueue }: Contender): Promise<Figures> {
  return Rig.with(async (rig) => {
    say(`${name}: ${ORDERS} orders`);
    const { server } = await rig.serve(command, cwd);
    for (let index = 0; index < ORDERS; index++) await deliver(rig, orderDelivery(index));
    if (hasQueue) await rig.drain();
    const page = await (await rig.fetch("/orders", { headers: await rig.asMerchant() })).text();
    const listed = page.match(/href="\/orders\/\d+["?]/g)?.length ?? 0;
    if (listed !== 25) throw new Error(`${name} lists ${listed} orders, not 25`);
    const frontEnd = await frontEndSize(rig, page);

    say(`${name}: /api/connection, /orders, webhooks`);
    const connection = await pageRate(rig, "/api/connection");
    const orders = await pageRate(rig, "/orders");
    const webhooks = await webhookRates(rig, hasQueue);
    const memory = peakMemory(server);
    await server.stop();

    const starts = await threeRuns(async () => {
      const { server, startUp } = await rig.serve(command, cwd);
      await server.stop();
      return startUp;
    });
    return { connection, orders, ...webhooks, memory, startUp: median(starts), frontEnd };
  });
}

export async function sideBySide(): Promise<void> {
  const ours = await measure({ name: "Shopmoor", command: [binary, "serve"], hasQueue: true });
  const peer = await measure({ name: "The peer", ...PEER, hasQueue: false });

  const more = (work: string, name: keyof Figures) =>
    [work, `${figure(ours[name])}/s`, `${figure(peer[name])}/s`, `${figure(ours[name] / peer[name], 1)} times`];
  const less = (work: string, name: keyof Figures, unit: string) => {
    const ratio = ours[name] / peer[name];
    const share = ratio < 1 ? `1/${figure(1 / ratio, 1)}` : `${figure(ratio, 1)} times`;
    return [work, `${figure(ours[name])} ${unit}`, `${figure(peer[name])} ${unit}`, share];
  };
  printTable([
    ["Work", "Shopmoor", "Peer", "Ratio"],
    more("`GET /api/connection`", "connection"),
    more("`/orders` with 25 orders", "orders"),
    more("6 kB order webhooks, on disk before the 200", "accepted"),
    more("The same, until every order is saved", "applied"),
    ["Left in the queue when the load stops", figure(ours.backlog), "no queue", "–"],
    less("Peak memory", "memory", "MB"),
    less("Start to first reply", "startUp", "ms"),
    less("Front end after Brotli", "frontEnd", "kB"),
  ]);
}
