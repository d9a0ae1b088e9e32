import { useSignal } from "@preact/signals";
import { Download } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { PackInfo } from "../../src/ambient/types.ts";
import { packs, request, send } from "./store.ts";
import { Chip } from "./controls.tsx";

const PROGRESS_MS = 300;

function Pack(
  { pack: { id, name, bytes, installed, receivedBytes, creditsUrl, sounds } }: { pack: PackInfo },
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
  return (
    <section class="pack">
      {!installed && <h2>More sounds</h2>}
      {!installed && (
        <p>
          <span>
            {sounds.length} recordings from the {name} project, such as a café and a city.
          </span>
          {downloading
            ? <progress aria-label={`Downloading ${name}`} max={bytes} value={received.value} />
            : (
              <Chip onClick={() => send(`packs/${id}`)}>
                <Download size={16} aria-hidden="true" />Download {name} ({Math.round(bytes / 1e6)}
                {" "}
                MB)
              </Chip>
            )}
        </p>
      )}
      <details>
        <summary>Credits for the {name} recordings</summary>
        <ul>{sounds.map(({ id, name, credit }) => <li key={id}>{name}: {credit}</li>)}</ul>
        <a href={creditsUrl} target="_blank" rel="noreferrer">The originals and their licences</a>
      </details>
    </section>
  );
}

export function Packs(): VNode {
  return <>{packs.value.map((pack) => <Pack key={pack.id} pack={pack} />)}</>;
}
