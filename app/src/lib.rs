//! The page, and the worker side of the same module. Neither does any mathematics: both pass the engine's requests.

#![cfg(target_arch = "wasm32")]

mod chart;
mod common;
mod screens;
mod shell;
mod state;
mod ui;
mod worker;
