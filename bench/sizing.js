// The least link for 30 days by the second, against NumPy, and how soon the page redraws at that size.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { asCsv, bytesBySecond } from "./data.js";
import { engine, figure, median, report, scratch, target, timeInput, timed, withPage } from "./support.js";

export default async function () {
  const values = bytesBySecond(2_592_000);
  const [csv, raw] = [asCsv(values), scratch("month.f64")];
  writeFileSync(raw, values);
  writeFileSync(scratch("month.csv"), csv);
  const { bindings, host, load, ask } = await engine();
  load(csv);
  const selection = { files: [0] };
  assert.equal(ask({ inspect: { selection } }).duration_s, values.length);

  for (const rpo of [10, 300, 14_400]) {
    const ours = await timed(9, () => bindings.least_link(host, selection, rpo));
    const [link, ms] = String(execFileSync(process.env.PYTHON, ["bench/bisection.py", raw, String(rpo)])).split(" ").map(Number);
    assert.ok(Math.abs(ours.result - link) <= 1.5, `Lagline says ${ours.result} and NumPy ${link}`);
    target(`RPO ${rpo} s: wasm ${figure(ours.ms)} ms, NumPy ${figure(ms)} ms (target 10 ×)`, `${figure(ms / ours.ms)} ×`, ms >= 10 * ours.ms);
  }

  await withPage(async (app) => {
    await app.add(scratch("month.csv"));
    await app.go("Sizing");
    const times = [];
    for (const rpo of ["1m", "2m", "10m", "15m", "30m", "1h", "4h"]) times.push(await timeInput(app, "RPO", rpo));
    const answer = median(times.map((time) => time.answer));
    target("From a changed RPO to the redrawn answer (aim: about 100 ms)", `${figure(answer)} ms`, answer <= 120);
    report("The same, until every chart is redrawn", `${figure(median(times.map((time) => time.all)))} ms`);
  });
}
