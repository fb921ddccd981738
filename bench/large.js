// A 5 GB trace in the page: its memory, and whether the page answers meanwhile.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { writeMsr } from "./data.js";
import { watchNextFile } from "./import.js";
import { figure, median, report, scratch, target, timeInput, withPage } from "./support.js";

/** Repeats a block of rows, each time 10,000 s later. @param {string} path @returns {number} the bytes written to the volumes */
function writeLarge(path) {
  const written = writeMsr(path, (rows) => rows >= 1_480_000);
  const block = readFileSync(path);
  const copies = Math.ceil(5e9 / block.length);
  for (let copy = 1; copy < copies; copy++) {
    const leading = Buffer.from(String(1_281_664 + copy));
    for (let at = 0; at < block.length; at = block.indexOf(10, at + 30) + 1) for (let digit = 4; digit < 7; digit++) block[at + digit] = leading[digit];
    appendFileSync(path, block);
  }
  return written * copies;
}

export default async function () {
  const path = scratch("large.csv");
  try {
    const written = writeLarge(path);
    await withPage(async (app) => {
      await app.page.getByLabel("Choose files").setInputFiles(path);
      await app.page.getByRole("navigation").getByRole("link", { name: "Sizing" }).click();
      await app.answer.filter({ hasText: "RPO needs" }).waitFor();
      const answers = [];
      for (const rpo of ["1m", "2m", "10m", "15m", "30m"]) answers.push(await timeInput(app, "RPO", rpo, false));
      assert.equal(await app.page.getByTestId("basis").textContent(), "Generated example", "the read ended too soon to tell");
      const answer = median(answers.map((time) => time.answer));
      target("An answer on another screen during the read (target 500 ms)", `${figure(answer)} ms`, answer < 500);
      await app.go("Workload");
      await app.press("Remove large.csv");

      await app.page.evaluate(watchNextFile);
      await app.add(path);
      assert.ok((await app.tile("Written").textContent()).includes(written.toLocaleString("en-US")));
      report("5 GB, from choosing the file to its summary", `${figure((await app.page.evaluate("loaded")) / 1000)} s`);
      // WebAssembly memory never shrinks, so its size now is its peak.
      const memory = await app.page.workers()[0].evaluate("wasm_bindgen().then(({ memory }) => memory.buffer.byteLength)");
      target("The worker’s WebAssembly memory (target 300 MB)", `${figure(memory / 1e6)} MB`, memory <= 300e6);
    });
  } finally {
    rmSync(path, { force: true });
  }
}
