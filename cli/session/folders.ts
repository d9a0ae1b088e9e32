import { join } from "node:path";
import { isGranted, optionalVariable } from "../../src/support/environment.ts";
import { appFolder } from "../../src/support/folders.ts";

/** Whether this process may use the user's socket and lock. A prompt would break into its work. */
export function mayShare(): boolean {
  return (["env", "read", "write"] as const).every((name) => isGranted({ name }));
}

/** The login session's own folder, which a desktop app or cron may not have been told of. */
function runtimeFolder(): string | undefined {
  const named = optionalVariable("XDG_RUNTIME_DIR"), home = optionalVariable("HOME");
  if (named || !home || Deno.build.os !== "linux") return named;
  try {
    const { uid } = Deno.statSync(home), usual = `/run/user/${uid}`;
    return Deno.statSync(usual).uid === uid ? usual : undefined;
  } catch {
    return undefined;
  }
}

/** The folders in which a user's processes meet, with this process's own first. */
export function meetingFolders(): string[] {
  const runtime = runtimeFolder(), lasting = join(appFolder("data"), "run");
  return runtime ? [join(runtime, "sonal"), lasting] : [lasting];
}

/** Makes this process's meeting folder, and closes it to other users. Throws if it is not ours. */
export async function privateFolder(): Promise<string> {
  const [folder] = meetingFolders() as [string];
  await Deno.mkdir(folder, { recursive: true, mode: 0o700 });
  if (Deno.build.os !== "windows") await Deno.chmod(folder, 0o700);
  return folder;
}

export const socketIn = (folder: string): string => join(folder, "server.sock");
