//! Getting a compiler that can target the browser.

use crate::setup;
use crate::shell::{self, output, run};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const TARGET: &str = "wasm32-unknown-unknown";

/// Debian's own wasm32 library is too old for Leptos, but its `-web` compiler comes with the library's source.
const DEBIAN_PACKAGES: [&str; 6] =
    ["rustc-web", "cargo-web", "rust-web-src", "rust-web-llvm", "rust-web-clippy", "lld-22"];

pub enum Toolchain {
    /// The usual compiler, with its own wasm32 library.
    Default,
    /// Debian's compiler, with a library built here from source.
    Debian { sysroot: PathBuf },
}

impl Toolchain {
    pub fn prepare() -> Result<Self> {
        let library = output(Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]));
        if library.is_some_and(|folder| Path::new(&folder).is_dir()) {
            return Ok(Self::Default);
        }
        // A library built earlier means that rustup could not download, so it is not asked on every build.
        if let Some(sysroot) = debian_sysroot().filter(|folder| folder.is_dir()) {
            return Ok(Self::Debian { sysroot });
        }
        eprintln!("$ rustup target add {TARGET}");
        if output(Command::new("rustup").args(["target", "add", TARGET])).is_some() {
            return Ok(Self::Default);
        }
        ensure!(setup::has_apt(), "Rust has no {TARGET} target. Install it with: rustup target add {TARGET}");
        eprintln!("rustup could not add the target, so Debian's compiler will build the page.");
        setup::system_packages(&DEBIAN_PACKAGES)?;
        let sysroot = debian_sysroot().context("Debian's rustc does not run")?;
        build_standard_library(&sysroot)?;
        Ok(Self::Debian { sysroot })
    }

    /// Two compilers that shared a folder would rebuild each other's work.
    pub fn target_folder(&self) -> &'static Path {
        Path::new(match self {
            Self::Default => "target/wasm",
            Self::Debian { .. } => "target/wasm-debian",
        })
    }

    /// A cargo subcommand that builds for the browser.
    pub fn cargo(&self, subcommand: &str) -> Command {
        // `erase_components` trades Leptos's nested view types for much shorter builds.
        let mut flags: Vec<String> =
            ["-Ctarget-feature=+simd128", "--cfg=erase_components", "--cfg=getrandom_backend=\"wasm_js\""]
                .map(String::from)
                .into();
        // Panic messages name source files, and the page should not name the builder's home folder.
        if let Some(home) = std::env::home_dir() {
            flags.push(format!("--remap-path-prefix={}=~", home.display()));
        }
        let mut command = match self {
            Self::Default => shell::cargo(),
            Self::Debian { sysroot } => {
                flags.push(format!("--sysroot={}", sysroot.display()));
                debian(if subcommand == "clippy" { "cargo-clippy" } else { "cargo" })
            }
        };
        command.args([subcommand, "--locked", "--target", TARGET, "--target-dir"]).arg(self.target_folder());
        command.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
        command
    }
}

/// One of Debian's Rust programs, set to call its siblings and not rustup's.
fn debian(program: &str) -> Command {
    let mut command = shell::outside_this_package(Command::new(Path::new("/usr/bin").join(program)));
    command.env("PATH", format!("/usr/bin:{}", std::env::var("PATH").unwrap_or_default()));
    command.env("CARGO", "/usr/bin/cargo").env("RUSTC", "/usr/bin/rustc").env_remove("LD_LIBRARY_PATH");
    command
}

/// Where the library for the installed Debian compiler belongs. A library serves one compiler version alone.
fn debian_sysroot() -> Option<PathBuf> {
    let version = output(debian("rustc").arg("--version"))?;
    std::path::absolute(format!("target/wasm-sysroot/{}", version.split(' ').nth(1)?)).ok()
}

fn build_standard_library(sysroot: &Path) -> Result<()> {
    let scratch = sysroot.with_file_name("scratch");
    if scratch.exists() {
        fs::remove_dir_all(&scratch)?;
    }
    fs::create_dir_all(scratch.join("src"))?;
    fs::write(scratch.join("src/lib.rs"), "")?;
    fs::write(scratch.join("Cargo.toml"), "[package]\nname = \"empty\"\nedition = \"2021\"\n[workspace]\n")?;
    run(debian("cargo")
        .args(["build", "--release", "--target", TARGET, "--target-dir", "target", "-Zbuild-std=std,panic_abort,test"])
        .current_dir(&scratch)
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTFLAGS", "-Cembed-bitcode=yes -Zforce-unstable-if-unmarked"))?;

    let staged = scratch.join("sysroot");
    let library = staged.join(format!("lib/rustlib/{TARGET}/lib"));
    fs::create_dir_all(&library)?;
    for entry in fs::read_dir(scratch.join(format!("target/{TARGET}/release/deps")))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if (name.ends_with(".rlib") || name.ends_with(".rmeta")) && !name.starts_with("libempty-") {
            fs::copy(entry.path(), library.join(name))?;
        }
    }
    // Renamed last, so that an interrupted set-up is never taken for a finished one.
    fs::rename(staged, sysroot)?;
    Ok(fs::remove_dir_all(scratch)?)
}
