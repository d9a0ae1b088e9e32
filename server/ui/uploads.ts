import { ApiError, complain, notice, request } from "./store.ts";

export async function uploadFiles(files: Iterable<File>): Promise<void> {
  for (const file of [...files]) {
    const post = (replace: boolean): Promise<{ name: string }> =>
      request(
        "POST",
        `sounds/upload?${new URLSearchParams({ name: file.name, replace: String(replace) })}`,
        file,
      );
    notice.value = { text: `Adding ${file.name}…`, isError: false };
    try {
      const { name } = await post(false).catch((error) =>
        error instanceof ApiError && error.status === 409 && confirm(`${error.message} Replace it?`)
          ? post(true)
          : Promise.reject(error)
      );
      notice.value = { text: `Added ${name} to your sounds.`, isError: false };
    } catch (error) {
      return complain(error);
    }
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
