import { linesOf } from "../../src/remote/wire/lines.ts";
import { assert, until } from "./assert.ts";
import { CLI, start } from "./process.ts";

export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** The real `sonal serve`, with its data in `folder`. */
export class Served {
  log = [];

  static async start(folder, args = [], env = {}) {
    const served = new Served();
    const places = {
      STILLPOINT_DATA_PATH: folder.at("data"),
      STILLPOINT_CUSTOM_PATH: folder.at("custom"),
    };
    served.child = start(CLI, ["serve", "--port", "0", ...args], { env: { ...places, ...env } });
    served.reading = (async () => {
      for await (const { text } of linesOf(served.child.stderr, Infinity)) served.log.push(text);
    })();
    served.link = new URL(await until(() => /Sonal is at (\S+)/.exec(served.log.join("\n"))?.[1]));
    served.url = `http://127.0.0.1:${served.link.port}`;
    return served;
  }

  async api(path, body, method = body ? "POST" : "GET") {
    const response = await fetch(
      `${this.url}/api/${path}`,
      { method, body: body && JSON.stringify(body) },
    );
    const answer = await response.json();
    assert.equal(response.status, 200, answer.error);
    return answer;
  }

  /** Gives the exit status. */
  async stop(signal = "SIGTERM") {
    if (!this.stopped) this.child.kill(signal);
    this.stopped ??= Promise.all([this.child.status, this.reading, this.child.stdout.cancel()]);
    return (await this.stopped)[0].code;
  }

  [Symbol.asyncDispose]() {
    return this.stop();
  }
}
