// The simulation of 16 array pairs under all three methods, as the writes grow.
import assert from "node:assert/strict";
import { asCsv } from "./data.js";
import { engine, figure, report, targetLinear, timed } from "./support.js";

export default async function () {
  const { load, ask } = await engine();
  // 10,000 writes of 8 KiB a second, which even total order keeps up with.
  load(asCsv(new Float64Array(100).fill(10_000 * 8192)));
  const perWrite = [];
  let seed = 0;
  for (const length of [6, 25, 100]) {
    const settings = () => ({ length, write_size: 8192, system: { arrays: 16, seed: seed++ } });
    const { ms, result } = await timed(3, () => ask({ groups: { selection: { files: [0] }, settings: settings(), question: "summary" } }));
    assert.equal(result.writes, length * 10_000);
    perWrite.push(ms / result.writes);
    report(`${result.writes.toLocaleString("en-US")} writes`, `${figure(ms)} ms`);
  }
  targetLinear(perWrite);
}
