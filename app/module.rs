//! Links the library into the WebAssembly module. Cargo starts a `cdylib` only when all that it depends on is
//! compiled, but a plain library as soon as they are type-checked, so this lets the app compile beside the engine.

use lagline_app as _;
