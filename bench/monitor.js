// Reading a log and estimating its lag, as the samples grow.
import assert from "node:assert/strict";
import { engine, figure, report, seeded, targetLinear, timed } from "./support.js";

export default async function () {
  const { load, ask } = await engine();
  const perSample = [];
  for (const length of [62_500, 250_000, 1_000_000]) {
    const random = seeded(4);
    let [entry, exit] = [0, 0];
    const row = (_, second) => {
      entry += Math.floor(random() * (second % 5000 < 500 ? 6000 : 1000));
      exit = Math.min(entry, exit + 900);
      return `${1_700_000_000 + second},${entry},${exit}\n`;
    };
    const log = Buffer.from("time,seq_in,seq_out\n" + Array.from({ length }, row).join(""));
    const { ms, result } = await timed(3, () => {
      load(log, { kind: "sheet" });
      return ask({ lag: { source: { file: 0 }, question: { watch: { rpo: 300, view: {} } } } });
    });
    assert.ok(result.sample_count === length && result.breach_count > 0);
    perSample.push(ms / length);
    report(`${length.toLocaleString("en-US")} samples, from the file’s bytes`, `${figure(ms)} ms`);
  }
  targetLinear(perSample);
}
