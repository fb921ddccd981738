// Changed data per cycle for 5 million I/Os, against DuckDB-Wasm, and the saved bitmap against the table scan.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { writeMsr } from "./data.js";
import { duckdb } from "./duckdb.js";
import { engine, figure, report, scratch, seeded, target, timed } from "./support.js";

export default async function () {
  const path = scratch("msr.csv");
  writeMsr(path, (rows) => rows >= 5_000_000);
  const bytes = readFileSync(path);
  const { bindings, load, askAgain, memory } = await engine();
  const question = { cycles: { design: {}, every_cycle: true } };
  const request = { snapshots: { selection: { files: [0] }, settings: { cycle: 900, finest_cycle: 900, chunk: 4096 }, question } };
  // Both start from the file's bytes, which Lagline reads twice.
  const ours = await timed(3, () => {
    load(bytes);
    return askAgain(request, bytes).total_changed_bytes;
  });
  report("Lagline: import, then changed data in 15-minute cycles", `${figure(ours.ms / 1000)} s`);
  report("Its WebAssembly memory", `${figure(memory() / 1e6)} MB`);

  const sql = await duckdb(bytes);
  const theirs = await timed(1, () => sql(`
    SELECT (count(*) * 4096)::DOUBLE AS bytes FROM (
      SELECT DISTINCT cycle, host, disk, chunk FROM (
        SELECT (ticks // 10000000 - 11644473600) // 900 AS cycle, host, disk, unnest(range(address // 4096, (address + size - 1) // 4096 + 1)) AS chunk
        FROM trace WHERE type = 'Write'))
    GROUP BY cycle`).getChild("bytes").toArray().reduce((a, b) => a + b));
  assert.equal(ours.result, theirs.result);
  report("DuckDB-Wasm: the same distinct count", `${figure(theirs.ms / 1000)} s`);
  target("Against DuckDB-Wasm (target 5 ×)", `${figure(theirs.ms / ours.ms)} ×`, theirs.ms >= 5 * ours.ms);

  const [chunks, random] = [512e9 / 65_536, seeded(3)];
  const volume = new bindings.TwoSnapshots(chunks, Uint32Array.from({ length: chunks / 100 }, () => random() * chunks));
  const [scan, bitmap] = [await timed(9, () => volume.difference("table-scan")), await timed(9, () => volume.difference("saved-bitmap"))];
  assert.equal(scan.result, bitmap.result);
  const label = `512 GB in 64 KiB chunks, 1% changed: scan ${figure(scan.ms)} ms, bitmap ${figure(bitmap.ms)} ms`;
  target(label, `${figure(scan.ms / bitmap.ms)} ×`, bitmap.ms < scan.ms);
}
