import { LIMITS } from "../../../src/api/limits.ts";
import { inform } from "../state/notices.ts";
import { ApiError, request, reword } from "../state/requests.ts";

const RATE_WINDOW_MS = 10_000;

async function uploadFile(file: File): Promise<string> {
  // A browser reports a refusal in the middle of an upload as a lost connection.
  if (file.size > LIMITS.upload_bytes) {
    throw new Error(`A sound can be ${LIMITS.upload_bytes / 2 ** 20} MB at most.`);
  }
  const post = (replace: boolean): Promise<{ name: string }> =>
    request(
      "POST",
      `sounds/upload?${new URLSearchParams({ name: file.name, replace: String(replace) })}`,
      file,
    );
  const { name } = await post(false).catch(async (error) => {
    const status = error instanceof ApiError && error.status;
    if (status === 409 && confirm(`${reword(error.message)} Replace it for good?`)) {
      return post(true);
    }
    if (status !== 429) throw error;
    // A folder of short files can exceed the server's rate limit, so the upload waits and tries
    // again.
    await new Promise((resolve) => setTimeout(resolve, RATE_WINDOW_MS));
    return { name: await uploadFile(file) };
  });
  return name;
}

/** Uploads files one at a time, and carries on past any that fails. */
export async function uploadFiles(files: Iterable<File>): Promise<void> {
  const lines: string[] = [];
  let isError = false;
  for (const file of [...files]) {
    inform([...lines, `Adding ${file.name}…`].join("\n"), isError ? "error" : "lasting");
    try {
      lines.push(`Added ${await uploadFile(file)} to your sounds.`);
    } catch (error) {
      isError = true;
      lines.push(`${file.name} was not added: ${reword((error as Error).message)}`);
    }
    inform(lines.join("\n"), isError ? "error" : "done");
  }
}

export function acceptDrops(): void {
  const mark = (dropping: boolean): unknown => document.body.classList.toggle("dropping", dropping);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    mark(event.dataTransfer?.types.includes("Files") ?? false);
  });
  addEventListener("dragleave", () => mark(false));
  addEventListener("drop", (event) => {
    event.preventDefault();
    mark(false);
    void uploadFiles(event.dataTransfer?.files ?? []);
  });
}
