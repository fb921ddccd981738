// Hosts the engine. It streams files into it and passes requests on; all the work is the engine's.

/** @type {EngineHost} */
let host;
/** Settles once the engine is up and any restored files are read again. @type {Promise<unknown>} */
let ready = Promise.resolve();
/** The imports under way. A cancel takes one out. @type {Set<number>} */
const reading = new Set();
const PROGRESS_EVERY_MS = 100;
/** Small enough that the engine parses a piece while it is still in the processor's cache. */
const PIECE_BYTES = 1 << 18;

self.onmessage = (/** @type {MessageEvent<ToWorker>} */ { data: message }) => {
  if ("module" in message) {
    ready = wasm_bindgen({ module_or_path: message.module }).then(() => (host = new wasm_bindgen.EngineHost()));
  } else if ("cancel" in message) {
    reading.delete(message.cancel);
  } else {
    if (message.file) reading.add(message.id);
    const done = ready.then(() => perform(message)).then(
      (reply) => self.postMessage({ id: message.id, reply }),
      // After a trap the module's memory cannot be trusted, so the page replaces this worker.
      (error) => self.postMessage({ id: message.id, trapped: String(error) }),
    );
    if (message.restores) ready = done;
  }
};

/** @param {Job} job @returns {Promise<unknown>} */
async function perform({ id, file, request }) {
  if (!file) {
    // An answer that comes soon shows no progress at all.
    let reported = performance.now() + 2 * PROGRESS_EVERY_MS;
    host.on_progress((progress) => {
      if (performance.now() - reported < PROGRESS_EVERY_MS) return;
      self.postMessage({ id, progress });
      reported = performance.now();
    });
    return host.answer(request);
  }
  const reader = new wasm_bindgen.FileImport(request);
  try {
    await stream(file, id, (bytes) => reader.push(bytes));
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) throw error;
    return reader.abandon("The browser could not read this. It may be a folder, or it may have changed since it was chosen.");
  }
  return reading.delete(id) ? host.finish(reader) : reader.abandon("Reading was cancelled.");
}

/**
 * Feeds a file to `push` until it ends, is refused or is cancelled.
 * @param {File} file @param {number} id @param {(bytes: Uint8Array) => boolean} push @returns {Promise<void>}
 */
async function stream(file, id, push) {
  const reader = file.stream().getReader();
  let [read, reported, wanted] = [0, performance.now(), true];
  while (wanted && reading.has(id)) {
    const { value: bytes } = await reader.read();
    if (!bytes) return;
    for (let at = 0; wanted && at < bytes.length; at += PIECE_BYTES) wanted = push(bytes.subarray(at, at + PIECE_BYTES));
    read += bytes.length;
    if (performance.now() - reported > PROGRESS_EVERY_MS) {
      self.postMessage({ id, progress: read / file.size });
      // A fast disk always has bytes ready, and would keep requests and a cancel waiting.
      await new Promise((resume) => setTimeout(resume));
      reported = performance.now();
    }
  }
  await reader.cancel();
}
