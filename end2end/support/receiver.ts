import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

/** A business's own server, on loopback, which answers as the test says. */
export class Receiver {
  url = "";
  reply = { status: 200, body: "Thanks" };
  /** Every event that was posted, whatever the reply. */
  readonly events: { id: string; type: string }[] = [];

  readonly #server = createServer((request, response) => {
    const answer = (event: unknown) => {
      this.events.push(event as { id: string; type: string });
      response.writeHead(this.reply.status, { "Content-Type": "text/html" }).end(this.reply.body);
    };
    json(request).then(answer, () => response.destroy());
  });

  async start(): Promise<void> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}/events`;
  }

  async stop(): Promise<void> {
    this.#server.close().closeAllConnections();
    await once(this.#server, "close");
  }
}
