import { above, assert, fails, near } from "../../support/assert.ts";
import { bytesOf, ffmpeg } from "../../support/files.ts";
import { BARE_MP3, encodedTone } from "../../support/radio.ts";
import { ranged, Server } from "../../support/server.ts";
import { fitTone, join, left, pitchAt, RATE, rms } from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

/** Has ffmpeg cut a tone that rises by 100 Hz each second into segments. */
function segment(folder, name, seconds, ...how) {
  const source = `aevalsrc=0.4*sin(2*PI*(400+100*floor(t))*t):s=48000:d=${seconds}`;
  ffmpeg(
    "-f",
    "lavfi",
    "-i",
    source,
    ...how,
    "-f",
    "hls",
    "-hls_time",
    "1",
    "-hls_list_size",
    "0",
    folder.at(name),
  );
}

function serve(folder, special = () => null) {
  return new Server((request) => {
    const name = new URL(request.url).pathname.slice(1), answer = special(name);
    if (answer) return answer;
    if (!folder.names.includes(name)) return new Response(null, { status: 404 });
    const data = Deno.readFileSync(folder.at(name));
    return request.headers.has("range") ? ranged(request, data) : new Response(data);
  });
}

Deno.test("HLS on demand plays whole and seeks, in each kind of segment", async (t) => {
  await using studio = new Studio();
  const { folder, engine } = studio;
  folder.write("key", "0123456789abcdef");
  const KINDS = {
    "MPEG-TS": [],
    "MP3 in MPEG-TS": ["-c:a", "mp3"],
    "fragmented MP4": ["-hls_segment_type", "fmp4"],
    "ranges of one file": ["-hls_flags", "single_file"],
    "AES-128": ["-hls_key_info_file", folder.write("key.txt", `key\n${folder.at("key")}\n`)],
  };
  await using server = serve(folder);
  for (const [index, [kind, how]] of Object.entries(KINDS).entries()) {
    await t.step(kind, async () => {
      segment(folder, `${index}-.m3u8`, 5, ...how);
      const output = await studio.playWhole(server.url(`${index}-.m3u8`));
      near(output.length / 2 / RATE, 5, 0.1);
      for (let second = 0; second < 5; second++) {
        near(pitchAt(output, second + 0.5), 400 + 100 * second, 2);
      }
      // No hole where one segment meets the next.
      for (let at = RATE; at < 4.9 * RATE; at += 480) {
        above(rms(output.subarray(2 * at, 2 * at + 960)), 0.2);
      }
      const id = await engine.play(server.url(`${index}-.m3u8`));
      near((await studio.state(id)).duration_ms, 5000, 100);
      await engine.seek(id, 3400);
      const rest = await studio.rest();
      near(pitchAt(rest, 0.1), 700, 2);
      near(rest.length / 2 / RATE, 1.6, 0.1);
    });
  }
  assert.deepEqual(studio.warnings, []);
});

Deno.test("a master playlist gives its best sound, and tagged segments may change format at a discontinuity", async () => {
  await using studio = new Studio();
  const { folder } = studio, tag = bytesOf("ID3\x04\0\0\0\0\0\x04\0\0\0\0");
  folder.write("a.aac", join(tag, encodedTone(400, 1, 22050, "-f", "adts")));
  folder.write("b.mp3", join(tag, encodedTone(14_000, 1, 48000, ...BARE_MP3)));
  folder.write(
    "good",
    "#EXTM3U\r\n#EXT-X-TARGETDURATION:1\r\n#EXTINF:1,\r\na.aac\r\n#EXT-X-DISCONTINUITY\r\n#EXTINF:1,\r\nb.mp3\r\n#EXT-X-ENDLIST",
  );
  folder.write(
    "master",
    [
      "#EXTM3U",
      '#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="g",NAME="Other",URI="other"',
      '#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="g",NAME="Main",DEFAULT=YES,URI="good"',
      '#EXT-X-STREAM-INF:BANDWIDTH=1000,CODECS="avc1.4d401f,mp4a.40.2"\nvideo',
      "#EXT-X-STREAM-INF:BANDWIDTH=32000\npoor",
      '#EXT-X-STREAM-INF:BANDWIDTH=64000,AUDIO="g"\nvideo',
      "#EXT-X-STREAM-INF:BANDWIDTH=128000\ndead",
    ].join("\n"),
  );
  const asked = [];
  await using server = serve(folder, (name) => void asked.push(name));
  const output = await studio.playWhole(server.url("master"));
  assert.deepEqual(asked, ["master", "dead", "good", "a.aac", "b.mp3"]);
  near(pitchAt(output, 0.5), 400, 2);
  above(fitTone(left(output).subarray(1.5 * RATE, 1.6 * RATE), 14_000).snr, 20);
});

Deno.test("live HLS begins near its end, follows the playlist through an outage, and ends when that does", async () => {
  await using studio = new Studio();
  segment(studio.folder, "s.m3u8", 9);
  let loads = 0, last = 4;
  await using server = serve(studio.folder, (name) => {
    if (name !== "live") return;
    if (++loads === 3 || loads === 4) return new Response(null, { status: 503 });
    last = Math.min(8, last + Number(loads > 1));
    const numbers = [last - 3, last - 2, last - 1, last];
    const lines = numbers.map((number) => `#EXTINF:1,\ns${number}.ts\n`).join("");
    return new Response(
      `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:${numbers[0]}\n${lines}${
        last === 8 ? "#EXT-X-ENDLIST" : ""
      }`,
    );
  });
  const id = await studio.engine.play(server.url("live"));
  assert.equal((await studio.state(id)).live, true);
  const output = await studio.rest();
  near(output.length / 2 / RATE, 7, 0.15);
  for (let second = 0; second < 7; second++) {
    near(pitchAt(output, second + 0.4), 600 + 100 * second, 2);
  }
  assert.match(studio.warnings[0], /has dropped .*503/);
  assert.equal(await studio.engine.ended(id), "completed");
});

Deno.test("HLS that is protected, or that names a local file, is refused by name", async () => {
  await using studio = new Studio();
  const { folder } = studio,
    secret = folder.write("secret.aac", encodedTone(400, 1, 44100, "-f", "adts"));
  const list = (...lines) =>
    ["#EXTM3U", "#EXT-X-TARGETDURATION:1", ...lines, "#EXT-X-ENDLIST"].join("\n");
  folder.write(
    "drm",
    list('#EXT-X-KEY:METHOD=SAMPLE-AES,URI="skd://a"', "#EXTINF:1,", "secret.aac"),
  );
  folder.write("segment", list("#EXTINF:1,", `file://${secret}`));
  folder.write(
    "key",
    list(`#EXT-X-KEY:METHOD=AES-128,URI="file://${secret}"`, "#EXTINF:1,", "secret.aac"),
  );
  await using server = serve(folder);
  await fails(studio.engine.play(server.url("drm")), "unsupported_format", "SAMPLE-AES");
  for (const name of ["segment", "key"]) {
    await fails(studio.engine.play(server.url(name)), "invalid_source", "only http(s)");
  }
});
