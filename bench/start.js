// The time to a usable first screen: from asking for the file on disk until the example's answer and chart are painted.

import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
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
  const other = process.env.OTHER_PAGE;
  const pages = [PAGE, ...(other ? [pathToFileURL(other)] : [])].map(({ href }) => ({ href, times: [] }));
  // A new browser each time, so that nothing is compiled or cached yet. Two pages take turns at going first.
  for (let run = 0; run < (other ? 15 : 5); run++) {
    for (const { href, times } of run % 2 ? pages.toReversed() : pages) times.push(await withPage((app) => app.page.evaluate("usable"), watchStart, href));
  }
  const [own, theirs] = pages.map(({ times }) => median(times));
  report("To a usable first screen", `${figure(own)} ms`);
  if (other) target("The same for OTHER_PAGE (target: no sooner)", `${figure(theirs)} ms`, own <= theirs);
  const { size } = statSync(PAGE);
  target("The page's size (target 5 MB)", `${figure(size / 1e6)} MB`, size <= 5e6);
}
