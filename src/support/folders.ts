// The platforms' folders are listed here, because the packages for this read the environment as
// soon as they are imported.

const FOLDERS = {
  cache: {
    xdg: "XDG_CACHE_HOME",
    linux: ".cache",
    darwin: "Library/Caches",
    windows: "LOCALAPPDATA",
  },
  data: {
    xdg: "XDG_DATA_HOME",
    linux: ".local/share",
    darwin: "Library/Application Support",
    windows: "APPDATA",
  },
};

/** `node:path` is not used, because this module is on the way to the first sound. */
function join(folder: string, ...names: string[]): string {
  return [folder.replace(/[\\/]+$/, ""), ...names].join(Deno.build.os === "windows" ? "\\" : "/");
}

/** Where the platform keeps Sonal's files of that kind. It may not exist yet. */
export function appFolder(kind: keyof typeof FOLDERS): string {
  const { xdg, linux, darwin, windows } = FOLDERS[kind];
  const { os } = Deno.build;
  const named = Deno.env.get(os === "windows" ? windows : xdg);
  if (named) return join(named, "sonal");
  const home = Deno.env.get(os === "windows" ? "USERPROFILE" : "HOME");
  if (!home) throw new Error(`There is no ${kind} folder. Set HOME or ${xdg}.`);
  return join(home, os === "darwin" ? darwin : linux, "sonal");
}
