import type { VNode } from "preact";
import type { PackInfo } from "../../../src/ambient/types.ts";
import { PackDownload } from "../controls/pack_download.tsx";
import { listOf } from "../text/wording.ts";

/** Offers a pack, or only the sounds in it that a search has `found`, and credits its authors. */
export function Pack({ pack, found }: { pack: PackInfo; found?: string[] | undefined }): VNode {
  const { name, installed, creditsUrl, sounds } = pack;
  return (
    <section class="pack">
      {!installed && <h2>More sounds</h2>}
      {!installed && (
        <p>
          <span>
            {found
              ? `The ${name} recordings have ${listOf(found)}.`
              : `${sounds.length} recordings from the ${name} project, such as a café and a city.`}
          </span>
          <PackDownload pack={pack} />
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
