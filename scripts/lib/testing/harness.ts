// Each test process loads this module first. It wraps Deno.test, so that a test which calls `needs`
// is handed back to the runner instead of failing.
import { current, type Deferral, type Need, type Orders, ORDERS_VARIABLE } from "./needs.ts";

/** Every test in one of these folders has the need that the folder is named after. */
const FOLDERS: Need[] = ["install", "soak"];

const orders: Orders = JSON.parse(Deno.env.get(ORDERS_VARIABLE)!);
const register = Deno.test;
let registered = 0;

/** Deno.test takes a name, options and a function, each of which may be left out. */
function definitionOf(parts: unknown[]): Deno.TestDefinition {
  const definition = Object.assign(
    {},
    ...parts.map((part) =>
      typeof part === "string" ? { name: part } : typeof part === "function" ? { fn: part } : part
    ),
  );
  return { name: definition.fn?.name, ...definition };
}

function test(...parts: unknown[]): void {
  const { retry = 0, ...definition } = definitionOf(parts), index = registered++;
  if (orders.index !== null && orders.index !== index) return;
  const ofFolder = FOLDERS.filter((folder) => Deno.mainModule.includes(`/tests/${folder}/`));

  async function fn(context: Deno.TestContext): Promise<void> {
    current.lacking = ofFolder.filter((need) => !orders.granted.includes(need));
    try {
      if (current.lacking.length === 0) await definition.fn(context);
    } catch (error) {
      if (current.lacking.length === 0) throw error;
    }
    if (current.lacking.length === 0) return;
    const needs = [...new Set([...orders.granted, ...current.lacking])];
    const deferral: Deferral = { index, name: definition.name, needs, retries: retry };
    Deno.writeTextFileSync(orders.deferrals, `${JSON.stringify(deferral)}\n`, { append: true });
  }
  register({ ...definition, fn });
}

current.granted = orders.granted;
Object.assign(Deno, { test: Object.assign(test, register) });
