import type { DownloadProgress } from "../../api/speech.ts";

const megabytes = (bytes: number): number => Math.round(bytes / 1e6);

export function describeDownload({ what, received_bytes, total_bytes }: DownloadProgress): string {
  if (what === "packages") {
    return "Loading the speech packages. The first time, that fetches up to 190 MB.";
  }
  if (received_bytes === 0) {
    return "The first speech downloads a model (326 MB) and its packages (190 MB).";
  }
  const whole = total_bytes === null ? "" : ` of ${megabytes(total_bytes)}`;
  return `Downloading the speech model, once: ${megabytes(received_bytes)}${whole} MB`;
}

/** Prints a download's progress in a few lines: one for each tenth of it. */
export class DownloadLog {
  #last = "";

  constructor(readonly print: (line: string) => void) {}

  note(progress: DownloadProgress): void {
    const step = progress.what + (progress.received_bytes > 0) +
      Math.floor(10 * progress.received_bytes / (progress.total_bytes ?? 3e8));
    if (step !== this.#last) this.print(describeDownload(progress));
    this.#last = step;
  }
}
