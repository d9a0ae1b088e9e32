const UUID = /"?\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b"?/gi;
const QUOTED_PATH = /"(?:file:|\/|[A-Za-z]:\\)[^"]*"/g;
const BARE_PATH = /(?<=^|[\s('])\/[^\s"')]+\/[^\s"'),:]*[^\s"'),:.]/g;
/** Matches the way the server refuses a field, as in `/timer: durationMs must be…, but it is 0.` */
const REFUSED_FIELD = /^[\w/:-]+: ([\w.[\]]+) must be (.*), but it is .*$/s;

/** The last part of a path or an address. */
export function baseName(path: string): string {
  return path.split(/[\\/]+/).findLast(Boolean) ?? path;
}

/** Makes a title from a sound's id, for a sound that the catalog does not list. */
export function titleFromId(id: string): string {
  return id.replace(/^\w+:|-[\da-f]{8}$/g, "").replaceAll("-", " ")
    .replace(/(?<=^|\s)\p{Ll}/gu, (letter) => letter.toUpperCase());
}

/** The ids of the sounds that a message says have not been downloaded. */
export function undownloadedIn(message: string): string[] {
  return [...message.matchAll(/"([^"]+)" has not been downloaded/g)].map(([, id]) => id!);
}

/**
 * Rewords a message from the server, which also serves programmers and so names routes, ids, paths
 * and commands.
 */
export function forPeople(message: string, nameOf: (soundId: string) => string): string {
  if (message === "rate limit exceeded") return "That was a lot at once. Wait a few seconds.";
  return message
    .replace(REFUSED_FIELD, (_, field: string, rule) => {
      const name = field.split(".").at(-1)!.replace(/Ms$|Id$/, "").replace(/^url$/, "address");
      return `The ${name} must be ${rule}.`;
    })
    .replace(/ Get it with: sonal sounds --get \w+/g, "")
    .replace(
      /There is no sound "([^"]+)"\.(?: Did you mean "[^"]+"\?)?/g,
      (_, id) => `The sound “${nameOf(id)}” is missing.`,
    )
    .replace(/"([^"]+)"(?= is already playing| is past the limit)/g, (_, id) => `“${nameOf(id)}”`)
    .replace(/"((?!https?:|file:)[a-z]+:[^"]+)"/g, (_, id) => `“${nameOf(id)}”`)
    .replace(/There is no (\w+) "[\da-f-]{36}"\..*/s, "That $1 is no longer there.")
    .replace(/(?<=allowed folders) \(.*\)/s, "")
    .replace(UUID, "it")
    .replace(QUOTED_PATH, (path) => `“${baseName(path.slice(1, -1))}”`)
    .replace(BARE_PATH, baseName)
    .replace(/\b(\d{7,}) bytes/g, (_, bytes) => `${Math.round(bytes / 2 ** 20)} MB`)
    .replace(/"([^"]*)"/g, "“$1”");
}

/** Joins names as in `“A”, “B” and “C”`. */
export function listOf(names: string[]): string {
  return new Intl.ListFormat("en-GB").format(names.map((name) => `“${name}”`));
}
