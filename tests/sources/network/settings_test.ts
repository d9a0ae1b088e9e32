import { assert } from "../../support/assert.ts";
import { ffmpeg, Folder, reference } from "../../support/files.ts";
import { sonal } from "../../support/process.ts";
import { BARE_MP3, encodedTone, ok, RawServer, station, status } from "../../support/radio.ts";
import { pitchAt } from "../../support/signals.ts";

const MP3 = encodedTone(400, 2, 44100, ...BARE_MP3);
const NO_PROXY = {
  HTTP_PROXY: "",
  HTTPS_PROXY: "",
  ALL_PROXY: "",
  NO_PROXY: "",
  http_proxy: "",
  https_proxy: "",
  all_proxy: "",
  no_proxy: "",
};

/** What the command line makes of a second of a URL. */
async function heard(folder, url, { env, flags = [], ...options } = {}) {
  const out = folder.at("out.wav");
  const { code, stderr } = await sonal(["play", url, "--duration", "1", "--out", out, ...flags], {
    ...options,
    env: { ...NO_PROXY, ...env },
  });
  return code === 0 ? Math.round(pitchAt(reference(out), 0.5)) : stderr;
}

/** An M4A whose index is at its end, so that it must be jumped about in. */
function m4a(folder) {
  ffmpeg(
    "-f",
    "lavfi",
    "-i",
    "aevalsrc=0.4*sin(2*PI*if(lt(t\\,15)\\,400\\,800)*t):d=25",
    "-aac_coder",
    "fast",
    folder.at("a.m4a"),
  );
  const data = Deno.readFileSync(folder.at("a.m4a"));
  return (request) => {
    const from = Number(/bytes=(\d+)/i.exec(request)[1]);
    return [
      `HTTP/1.0 206 Partial\r\nContent-Range: bytes ${from}-${
        data.length - 1
      }/${data.length}\r\n\r\n`,
      data.subarray(from),
    ];
  };
}

function certificate(folder) {
  const openssl = (...args) =>
    assert.ok(new Deno.Command("openssl", { args, cwd: folder.path }).outputSync().success);
  const request = [
    "req",
    "-x509",
    "-newkey",
    "ec",
    "-pkeyopt",
    "ec_paramgen_curve:P-256",
    "-nodes",
  ];
  openssl(...request, "-subj", "/CN=Authority", "-keyout", "ca.key", "-out", "ca.pem");
  openssl(
    ...request,
    "-subj",
    "/CN=Server",
    "-keyout",
    "key.pem",
    "-out",
    "cert.pem",
    "-CA",
    "ca.pem",
    "-CAkey",
    "ca.key",
    "-addext",
    "subjectAltName=IP:127.0.0.1",
    "-addext",
    "basicConstraints=CA:FALSE",
  );
  return {
    cert: Deno.readTextFileSync(folder.at("cert.pem")),
    key: Deno.readTextFileSync(folder.at("key.pem")),
  };
}

Deno.test("M4A and ICY over HTTPS trust what Deno trusts, and no more", async () => {
  using folder = new Folder();
  const ranges = m4a(folder);
  using server = new RawServer(
    (path, request) => path === "m4a" ? ranges(request) : station(MP3),
    certificate(folder),
  );
  const env = { DENO_CERT: folder.at("ca.pem") };
  assert.equal(await heard(folder, server.url("m4a"), { env, flags: ["--start", "20"] }), 800);
  assert.equal(await heard(folder, server.url("icy"), { env }), 400);
  assert.ok(server.requests.every((request) => /user-agent: sonal/i.test(request)));
  assert.match(await heard(folder, server.url("m4a")), /Could not fetch.*UnknownIssuer/);
});

Deno.test("M4A and ICY go through Deno's proxy, unless it is told not to", async () => {
  using folder = new Folder();
  const ranges = m4a(folder);
  using proxy = new RawServer((path, request) =>
    path.endsWith("m4a") ? ranges(request) : station(MP3)
  );
  using origin = new RawServer(() => station(MP3));
  const env = {
    HTTP_PROXY: `http://me:pw@127.0.0.1:${proxy.port}`,
    http_proxy: `http://me:pw@127.0.0.1:${proxy.port}`,
  };
  const permissions = [
    "--allow-ffi",
    "--allow-read",
    "--allow-write",
    "--allow-net",
    "--allow-run",
  ];
  for (const path of ["m4a", "icy"]) {
    assert.equal(await heard(folder, origin.url(path), { env, permissions }), 400);
  }
  assert.deepEqual(origin.requests, []);
  for (const request of proxy.requests) {
    assert.match(request, /^GET http:\/\/127[^]*proxy-authorization: Basic bWU6cHc=/i);
  }
  const before = proxy.requests.length;
  assert.equal(
    await heard(folder, origin.url("icy"), {
      env: { ...env, NO_PROXY: "example.com, 127.0.0.0/8" },
    }),
    400,
  );
  assert.equal(proxy.requests.length, before);
});

Deno.test("a list of allowed hosts is enough for an M4A, and holds for redirects and playlists", async () => {
  using folder = new Folder();
  const ranges = m4a(folder);
  using other = new RawServer(() => station(MP3));
  using server = new RawServer((path, request) =>
    path === "m4a"
      ? ranges(request)
      : path === "list"
      ? ok(other.url())
      : status(302, `Location: ${other.url()}\r\n`)
  );
  const permissions = [
    "--allow-ffi",
    "--allow-read",
    "--allow-write",
    "--allow-run",
    `--allow-net=127.0.0.1:${server.port}`,
  ];
  assert.equal(
    await heard(folder, server.url("m4a"), { permissions, flags: ["--start", "20"] }),
    800,
  );
  for (const path of ["list", "moved"]) {
    assert.match(await heard(folder, server.url(path), { permissions }), /--allow-net/);
  }
  assert.deepEqual(other.requests, []);
});
