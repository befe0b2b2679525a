// The module's time against that of one native thread, from points in memory to a mesh. They take turns.
//
//   node bench.js COMMAND CLOUD...

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

import { load, read, reconstruct } from "isopeel";

const TURNS = 7;
const [command, ...files] = process.argv.slice(2);

function spread(values) {
  const sorted = values.toSorted((a, b) => a - b).map((value) => value.toFixed(2));
  return `${sorted[(TURNS - 1) / 2]} (${sorted[0]} to ${sorted.at(-1)})`;
}

await load();
for (const file of files) {
  const { points, sensors } = read(readFileSync(file));
  const turns = Array.from({ length: TURNS + 1 }, () => {
    const { seconds } = JSON.parse(execFileSync(command, [file, "-j", "1", "--quiet", "--report", "-"]));
    const start = performance.now();
    reconstruct(points, { sensors }).free();
    return { native: seconds.total - seconds.read, module: (performance.now() - start) / 1000 };
  });
  // In the first turn the engine is still optimising the module.
  const first = turns.shift();
  console.log(`${file}: ${spread(turns.map(({ module }) => module))} s, and ${first.module.toFixed(2)} at first;`);
  console.log(`  ${spread(turns.map(({ module, native }) => module / native))} times the native thread's`);
}
