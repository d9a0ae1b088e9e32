import { join, relative, resolve } from "node:path";

/** Deno's own rule for the name of a test file. */
const TEST_FILE = /(^|[_.])test\.(ts|tsx|mts|js|mjs|jsx)$/;

/** What the command line of scripts/test asks for. */
export interface Selection {
  quick: boolean;
  files: string[];
  /** The arguments that are passed on to `deno test`. */
  flags: string[];
}

function exists(path: string): boolean {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}

function testFilesAt(path: string): string[] {
  if (Deno.statSync(path).isFile) return [relative(".", path)];
  return [...Deno.readDirSync(path)]
    .filter(({ name, isDirectory }) =>
      isDirectory ? !name.startsWith(".") && name !== "node_modules" : TEST_FILE.test(name)
    )
    .flatMap(({ name }) => testFilesAt(join(path, name)));
}

export function select(args: string[]): Selection {
  const paths: string[] = [], ignored: string[] = [], flags: string[] = [];
  for (const [i, arg] of args.entries()) {
    const previous = args[i - 1] ?? "";
    const mayBeValue = flags.at(-1) === previous && /^--[^=]+$/.test(previous);
    if (arg === "--quick") continue;
    if (previous === "--filter") flags.push(arg);
    else if (arg.startsWith("--ignore=")) ignored.push(...arg.replace("--ignore=", "").split(","));
    else if (exists(arg)) paths.push(arg);
    else if (arg.startsWith("-") || mayBeValue) flags.push(arg);
    else throw new Error(`There is no file or folder "${arg}".`);
  }
  const files = [...new Set((paths.length > 0 ? paths : ["."]).flatMap(testFilesAt))]
    .filter((file) => !ignored.some((path) => `${resolve(file)}/`.startsWith(`${resolve(path)}/`)));
  return { quick: args.includes("--quick"), files: files.sort(), flags };
}
