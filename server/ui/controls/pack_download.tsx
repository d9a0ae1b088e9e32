import { useSignal } from "@preact/signals";
import { Download } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { PackInfo } from "../../../src/ambient/types.ts";
import { request, send } from "../state/requests.ts";
import { Chip } from "./buttons.tsx";

const PROGRESS_MS = 300;

/** The button that downloads a pack, and then its progress. */
export function PackDownload(
  { pack: { id, name, bytes, receivedBytes } }: { pack: PackInfo },
): VNode {
  const received = useSignal(0), downloading = receivedBytes !== null;
  useEffect(() => {
    if (!downloading) return;
    const follow = (): unknown =>
      request<PackInfo[]>("GET", "packs").then(
        (list) =>
          received.value = list.find((pack) => pack.id === id)?.receivedBytes ?? received.value,
        () => {},
      );
    const timer = setInterval(follow, PROGRESS_MS);
    return () => (clearInterval(timer), received.value = 0);
  }, [downloading]);
  if (downloading) {
    return <progress aria-label={`Downloading ${name}`} max={bytes} value={received.value} />;
  }
  return (
    <Chip onClick={() => send(`packs/${id}`)}>
      <Download size={16} aria-hidden="true" />
      {`Download ${name} (${Math.round(bytes / 1e6)} MB)`}
    </Chip>
  );
}
