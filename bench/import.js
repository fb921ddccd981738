// Summing the writes of each second of 5 million MSR-style rows: against the peers, and against merely reading the file.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { inferSchema, initParser } from "udsv";
import { writeMsr } from "./data.js";
import { duckdb } from "./duckdb.js";
import { engine, figure, median, report, scratch, target, timed, withPage } from "./support.js";

/** Sums rows of strings by their second, which is FILETIME less its last seven digits. */
function summer() {
  const seconds = new Map();
  return {
    /** @param {string[]} row */
    add(row) {
      if (row[3] !== "Write") return;
      const second = row[0].slice(0, -7);
      seconds.set(second, (seconds.get(second) ?? 0) + Number(row[5]));
    },
    total: () => [...seconds.values()].reduce((sum, bytes) => sum + bytes, 0),
  };
}

/** Pieces of text that end on a line. @param {Buffer} bytes @returns {Generator<string>} */
function* pieces(bytes) {
  for (let at = 0, end; at < bytes.length; at = end) {
    end = bytes.lastIndexOf(10, at + (1 << 16)) + 1;
    yield bytes.latin1Slice(at, end);
  }
}

export default async function () {
  const path = scratch("msr.csv");
  const written = writeMsr(path, (rows) => rows >= 5_000_000);
  const bytes = readFileSync(path);
  const [{ load, ask }, sql] = [await engine(), await duckdb(bytes)];
  const contenders = {
    Lagline() {
      load(bytes);
      return ask({ inspect: { selection: { files: [0] } } }).total_write_bytes;
    },
    "DuckDB-Wasm": () => sql("SELECT sum(size)::DOUBLE AS bytes FROM trace WHERE type = 'Write' GROUP BY ticks // 10000000").getChild("bytes").toArray().reduce((a, b) => a + b),
    uDSV() {
      const { add, total } = summer();
      const parser = initParser(inferSchema(bytes.latin1Slice(0, 1000), { header: () => [] }));
      for (const piece of pieces(bytes)) parser.stringArrs(piece).forEach(add);
      return total();
    },
    PapaParse() {
      const { add, total } = summer();
      for (const piece of pieces(bytes)) Papa.parse(piece, { delimiter: ",", newline: "\n", fastMode: true }).data.forEach(add);
      return total();
    },
  };
  const speed = (ms) => bytes.length / 1e3 / ms;
  const speeds = [];
  for (const [name, run] of Object.entries(contenders)) {
    const { ms, result } = await timed(3, run);
    assert.equal(result, written, name);
    speeds.push(speed(ms));
    report(`${name}, ${figure(bytes.length / 1e6)} MB`, `${figure(speed(ms))} MB/s`);
  }
  const lead = speeds[0] / Math.max(...speeds.slice(1));
  target("Against the fastest peer (target 9 ×)", `${figure(lead)} ×`, lead >= 9);

  await withPage(async (app) => {
    const [stream, reused, page] = [[], [], []];
    for (let run = 0; run < 15; run++) {
      await app.page.evaluate(watchNextFile);
      await app.add(path);
      page.push(await app.page.evaluate("loaded"));
      stream.push(await app.page.evaluate(readInWorker, false));
      reused.push(await app.page.evaluate(readInWorker, true));
      await app.press("Remove msr.csv");
    }
    report("Merely reading it in a worker, by File.stream()", `${figure(speed(median(stream)))} MB/s`);
    report("The same into one buffer, as the page reads it", `${figure(speed(median(reused)))} MB/s`);
    report("The page, from choosing the file to its summary", `${figure(speed(median(page)))} MB/s`);
    const share = median(stream) / median(page);
    target("Against merely reading (target 70%)", `${figure(share * 100)}%`, share >= 0.7);
    report("Against merely reading into one buffer", `${figure((median(reused) / median(page)) * 100)}%`);
  });
}

/** In the page: keeps the next chosen file, and times it until the summary changes. */
export function watchNextFile() {
  globalThis.loaded = new Promise((done) => {
    const chosen = (event) => {
      globalThis.chosenFile = event.target.files[0];
      const [start, answer] = [performance.now(), () => document.querySelector("[data-testid=answer]")?.textContent];
      const before = answer();
      const observer = new MutationObserver(() => answer() !== before && done(performance.now() - start, observer.disconnect()));
      observer.observe(document.body, { subtree: true, childList: true, characterData: true });
    };
    document.addEventListener("change", chosen, { capture: true, once: true });
  });
}

/** In the page: the milliseconds that a worker takes to read that file and do nothing with it. @param {boolean} reusesBuffer */
function readInWorker(reusesBuffer) {
  const script = `onmessage = async ({ data }) => {
    const start = performance.now();
    const reader = data.stream().getReader(${reusesBuffer} ? { mode: "byob" } : {});
    for (let read = 0, bytes = new Uint8Array(1 << 21); read < data.size; read += bytes.length) {
      bytes = (await (${reusesBuffer} ? reader.read(new Uint8Array(bytes.buffer)) : reader.read())).value;
    }
    postMessage(performance.now() - start);
  }`;
  const worker = new Worker(URL.createObjectURL(new Blob([script])));
  worker.postMessage(globalThis.chosenFile);
  return new Promise((done) => (worker.onmessage = ({ data }) => done(data, worker.terminate())));
}
