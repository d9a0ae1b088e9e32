import { createHash } from "node:crypto";
import { Server } from "../support/server.ts";
import { Folder } from "../support/files.ts";
import { CONFIG, succeed } from "./support.ts";

const { name, version, exports } = CONFIG;

async function unpack(request) {
  using folder = new Folder();
  const archive = folder.write("upload", await request.bytes());
  const names = (await succeed(["tar", "-xvf", archive], { cwd: folder.path })).trim().split("\n");
  return new Map(
    names.map((name) => [name.replace(/^\.?\/?/, "/"), Deno.readFileSync(folder.at(name))]),
  );
}

/**
 * As much of JSR as `deno publish` and a `jsr:` import use, for JSR_URL to name. It serves from
 * memory the files that Deno uploaded, so their imports are rewritten by Deno itself.
 */
export class Registry {
  files = new Map();
  #server = new Server((request) => this.#respond(request));
  url = this.#server.url("");

  async #respond(request) {
    const path = new URL(request.url).pathname;
    if (request.method === "POST") {
      this.files = await unpack(request);
      return Response.json({ id: "1", status: "success", error: null });
    }
    if (/^\/api\/scopes\/\w+\/packages\/\w+$/.test(path)) return Response.json({});
    if (path === `/${name}/meta.json`) return Response.json({ versions: { [version]: {} } });
    if (path === `/${name}/${version}_meta.json`) {
      const entries = [...this.files].map(([file, bytes]) => [file, {
        size: bytes.length,
        checksum: `sha256-${createHash("sha256").update(bytes).digest("hex")}`,
      }]);
      return Response.json({ manifest: Object.fromEntries(entries), exports });
    }
    const bytes = this.files.get(path.replace(`/${name}/${version}`, ""));
    if (!bytes) return new Response(null, { status: 404 });
    const type = path.endsWith(".json") ? "application/json" : "text/typescript";
    return new Response(bytes, { headers: { "content-type": type } });
  }

  [Symbol.asyncDispose]() {
    return this.#server[Symbol.asyncDispose]();
  }
}
