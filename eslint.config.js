import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["target", "dist", "test-results"] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.ts"] })),
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  {
    files: ["app/js/*.js"],
    languageOptions: { sourceType: "script", globals: { ...globals.browser, wasm_bindgen: "readonly" } },
  },
  { files: ["app/js/boot.js"], languageOptions: { globals: { pageTools: "readonly" } } },
  // These run in Node, and send some of their functions to the browser.
  { files: ["*.js", "bench/**", "playwright-tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
