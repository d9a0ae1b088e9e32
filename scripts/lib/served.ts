import { Running, sonal } from "./processes.ts";

/** A running `sonal serve`, which keeps its data in `folder` and may play files from there. */
export class Served extends Running {
  url = "";

  static async start(
    folder: string,
    flags: string[] = [],
    env: Record<string, string> = {},
  ): Promise<Served> {
    const served = new Served(sonal("serve", "--port", "0", "--allow-dir", folder, ...flags), {
      env: { STILLPOINT_DATA_PATH: folder, ...env },
      stderr: "piped",
    });
    let log = "";
    for await (const chunk of served.child.stderr.values({ preventCancel: true })) {
      served.url = /http:\S+/.exec(log += new TextDecoder().decode(chunk))?.[0] ?? "";
      if (served.url) return served;
    }
    throw new Error(`sonal serve ended: ${log}`);
  }

  /** Posts `body` to a route under /api, or with none, gets it. */
  async ask(route: string, body?: object): Promise<Record<string, unknown>> {
    const response = await fetch(
      `${this.url}api/${route}`,
      {
        ...body && { method: "POST", body: JSON.stringify(body) },
        signal: AbortSignal.timeout(60_000),
      },
    );
    const answer = await response.json();
    if (!response.ok) throw new Error(`${route}: ${answer.error}`);
    return answer;
  }
}
