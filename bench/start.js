// The time to a usable first screen: from asking for the file on disk until the example's answer and chart are painted.

import { statSync } from "node:fs";
import { PAGE } from "../playwright-tests/support.js";
import { figure, median, report, target, withPage } from "./support.js";

/** In the page: notes when it is usable, on the page's own clock. */
function watchStart() {
  const isUsable = () => document.querySelector("main[data-state=idle] .plot svg") && document.querySelector("[data-testid=answer]");
  globalThis.usable = new Promise((done) => {
    const look = () => (isUsable() ? setTimeout(() => done(performance.now())) : requestAnimationFrame(look));
    look();
  });
}

export default async function () {
  const times = [];
  // A new browser each time, so that nothing is compiled or cached yet.
  for (let run = 0; run < 5; run++) times.push(await withPage((app) => app.page.evaluate("usable"), watchStart));
  report("To a usable first screen", `${figure(median(times))} ms`);
  const { size } = statSync(PAGE);
  target("The page's size (target 4 MB)", `${figure(size / 1e6)} MB`, size <= 4e6);
}
