// What the scripts use of the bindings that wasm-bindgen makes, and the messages that the page sends its worker.

interface FileImport {
  push(bytes: Uint8Array): boolean;
  abandon(message: string): unknown;
}

interface EngineHost {
  on_progress(report: (share: number) => void): void;
  answer(request: unknown): unknown;
  finish(reader: FileImport): unknown;
}

declare const wasm_bindgen: {
  (source: { module_or_path: WebAssembly.Module }): Promise<{ memory: WebAssembly.Memory }>;
  start_page(spawn: () => Worker): void;
  EngineHost: new () => EngineHost;
  FileImport: new (request: unknown) => FileImport;
};

interface Job {
  id: number;
  request: unknown;
  /** Set for an import. */
  file?: File;
  /** Later jobs wait for this one. */
  restores?: boolean;
}

type ToWorker = { module: WebAssembly.Module } | { cancel: number } | Job;
