/** What one piece of software is called by each package manager. */
export interface Packages {
  apt: string;
  dnf: string;
  pacman: string;
  brew: string;
  /** A whole sentence of instructions, since Windows has no single package manager. */
  windows: string;
}

/** Says how to install `packages` on `os`. */
export function installHint(packages: Packages, os: string = Deno.build.os): string {
  if (os === "darwin") return `Install it with: brew install ${packages.brew}`;
  if (os === "windows") return packages.windows;
  return `Install it with: sudo apt install ${packages.apt} ` +
    `(Fedora: sudo dnf install ${packages.dnf}; Arch: sudo pacman -S ${packages.pacman})`;
}
