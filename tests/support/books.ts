import { ffmpeg } from "./files.ts";

/** A chapter of a book is a steady level, so the output says which one is playing. */
export const levelOf = (chapter) => (chapter + 1) / 16;

/**
 * Has ffmpeg make a file of `seconds`, whose chapters begin at `starts` and are named by `titles`.
 * ffmpeg writes no chapters into FLAC or Vorbis, so there they are given as comments.
 */
export function book(folder, name, starts, seconds, { titles, args = [] } = {}) {
  const escaped = (i) => (titles?.[i] ?? `Part ${i + 1}`).replace(/[=;#\\\n]/g, "\\$&");
  const clock = (start) => new Date(1000 * start).toISOString().slice(11, 23);
  const entries = starts.map((start, i) => {
    const key = `CHAPTER${String(i + 1).padStart(3, "0")}`;
    return /\.(flac|og[ag])$/.test(name)
      ? `${key}=${clock(start)}\n${key}NAME=${escaped(i)}\n`
      : `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${1000 * start}\n` +
        `END=${1000 * (starts[i + 1] ?? seconds)}\ntitle=${escaped(i)}\n`;
  });
  const metadata = folder.write(".metadata", `;FFMETADATA1\n${entries.join("")}`);
  // The sound is made at a low rate and then raised, since a formula is slow to run for each sample.
  const level = `(1${starts.slice(1, 8).map((start) => `+gte(t,${start})`).join("")})/16`;
  const input = `aevalsrc='${level}':s=${seconds > 60 ? 100 : 8000}:d=${seconds}`;
  const path = folder.write(name, "");
  ffmpeg(
    ...["-f", "lavfi", "-i", input, "-f", "ffmetadata", "-i", metadata, "-map_metadata", "1"],
    ...["-ar", "8000", ...args, `file:${path}`],
  );
  return path;
}
