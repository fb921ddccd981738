// The worst-outage search as the trace grows, and a whole design at the largest size.
import { asCsv, bytesBySecond } from "./data.js";
import { engine, figure, report, targetLinear, timed } from "./support.js";

export default async function () {
  const { load, ask } = await engine();
  const selection = { files: [0] };
  let run = 0;
  // Each run has its own length of outage, since the engine remembers its last answer.
  const size = (design) => timed(5, () => ask({ size: { selection, design: { ...design, outage: { length: 14_400 + run++ } } } }));
  const perSample = [];
  for (const samples of [162_000, 648_000, 2_592_000]) {
    load(asCsv(bytesBySecond(samples)));
    const { ms } = await size({ rpo: 300 });
    perSample.push(ms / samples);
    report(`A sizing with its worst 4-hour outage, ${samples.toLocaleString("en-US")} samples`, `${figure(ms)} ms`);
  }
  targetLinear(perSample);
  const allowances = { growth_per_year: 0.2, protocol_overhead: 0.051, headroom: 0.2 };
  const { ms } = await size({ rpo: 300, allowances, compression: 0.6, schedule: { caps: [["Mon-Fri 09:00-17:00", { share: 0.5 }]] } });
  report("The same with growth, compression, overhead and an office-hours cap", `${figure(ms)} ms`);
}
