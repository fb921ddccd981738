// A whole order with every requirement on: its steps, checks, circuits and rules of thumb.
import assert from "node:assert/strict";
import { bytesBySecond } from "./data.js";
import { engine, figure, report, target, timed } from "./support.js";

const START = 1_700_000_000;

/** Three volumes, each a share of the generated writes at another time. @param {number} seconds @param {number} step @returns {Buffer} */
function trace(seconds, step) {
  const bytes = bytesBySecond(seconds);
  const sum = (/** @type {number} */ from, /** @type {number} */ shift, /** @type {number} */ share) => {
    let total = 0;
    for (let second = from; second < from + step; second++) total += bytes[(second + shift) % seconds];
    return Math.round(total * share);
  };
  const row = (/** @type {number} */ from) => `${START + from},${sum(from, 0, 0.3)},${sum(from, 7_000, 0.2)},${sum(from, 20_000, 0.5)}\n`;
  return Buffer.from("time,db (B),mail (B),files (B)\n" + Array.from({ length: seconds / step }, (_, at) => row(at * step)).join(""));
}

/** @param {number} rpo @returns {object} */
const everything = (rpo) => ({
  rpo: 4 * rpo,
  share_of_time: 0.999,
  tiers: [{ name: "Gold", rpo, volumes: ["db*"] }, { name: "Silver", rpo: 2 * rpo, volumes: ["mail*"] }],
  allowances: { growth_per_year: 0.2, protocol_overhead: 0.051, journal_overhead: 0.05, headroom: 0.2 },
  compression: 0.6,
  schedule: { caps: [["Mon-Fri 09:00-17:00", { share: 0.5 }]], maintenance: [{ from_s: START + 500_000, to_s: START + 500_000 + rpo / 5 }] },
  network: { distance_km: 500, loss: 1e-6, streams: 8 },
  journal_throughput: 2e9,
  outage: { length: 14_400 },
  pair: { journal_size: 4e12 },
  initial_copy: { size: 20e12, deadline: 7 * 86_400 },
  rollback: { retention: 86_400 },
});

export default async function () {
  const { load, ask } = await engine();
  let run = 0;
  // The engine remembers its last answer, so each run names another currency.
  const order = async (/** @type {object} */ design, /** @type {number | null} */ confidence = null, kinds = ["order"]) => {
    const { ms, result } = await timed(7, () => {
      const about = { selection: { files: [0] }, design: { ...design, prices: { currency: `C${run++}` } } };
      return kinds.map((kind) => ask({ with: { extras: { terms: { confidence } }, request: { [kind]: about } } }))[0];
    });
    assert.ok(result.order.meets_all, JSON.stringify(result.blocked));
    return { ms, result };
  };

  load(trace(2_592_000, 300));
  const { ms, result } = await order(everything(900));
  target(`8,640 samples of 5 minutes, ${result.order.checks.length} checks (target 100 ms)`, `${figure(ms)} ms`, ms <= 100);
  for (const [label, design] of [["with only an RPO", { rpo: 900 }], ["with all those", everything(900)]]) {
    const [plain, sure, charted] = [await order(design), await order(design, 0.8), await order(design, 0.8, ["order", "weeks"])];
    target(`What confidence adds to the order, ${label} (target 50 ms)`, `${figure(sure.ms - plain.ms)} ms`, sure.ms - plain.ms <= 50);
    report("Its chart and the past weeks, which follow the order", `${figure(charted.ms - sure.ms)} ms`);
  }

  load(trace(2_592_000, 1));
  const long = (await order(everything(300))).ms;
  target("2,592,000 samples of 1 second (target 1 s)", `${figure(long)} ms`, long <= 1000);
  report("The same with confidence, its chart and the past weeks", `${figure((await order(everything(300), 0.8, ["order", "weeks"])).ms)} ms`);
  const burst = (await order({ ...everything(300), bursts: [{ at: null, length: 600, bytes: 50e9 }] })).ms;
  report("The same with an extra burst that may come at any time", `${figure(burst)} ms`);
  report("The same with only an RPO", `${figure((await order({ rpo: 300 })).ms)} ms`);
  for (const rpo of [60, 300, 3_600]) {
    const { order: found, minimum_link_bytes_per_s: exact } = ask({ order: { selection: { files: [0] }, design: { rpo } } });
    report(`As measured at an RPO of ${rpo} s, over the exact minimum, with its rounding`, `${figure((found.link_bytes_per_s / exact - 1) * 100)}%`);
  }
}
