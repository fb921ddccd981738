//! Installing what a command needs, apart from the WebAssembly toolchain.

use crate::shell::{cargo, find_on_path, npm, output, run};
use anyhow::{Context, Result, bail};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Installs those Debian packages that are missing. Anyone but root gets the command to run instead.
pub fn system_packages(packages: &[&str]) -> Result<()> {
    let installed = |package: &str| {
        output(Command::new("dpkg-query").args(["--show", "--showformat=${db:Status-Status}", package]))
            .is_some_and(|status| status == "installed")
    };
    let missing: Vec<&str> = packages.iter().copied().filter(|package| !installed(package)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    if output(Command::new("id").arg("-u")).as_deref() != Some("0") {
        bail!(
            "system packages are missing. Install them with this command, then try again:\n\n    \
             sudo apt-get update && sudo apt-get install --no-install-recommends {}\n",
            missing.join(" ")
        );
    }
    run(Command::new("apt-get").arg("update"))?;
    run(Command::new("apt-get")
        .args(["install", "--yes", "--no-install-recommends"])
        .args(missing)
        .env("DEBIAN_FRONTEND", "noninteractive"))
}

pub fn has_apt() -> bool {
    find_on_path("apt-get").is_some()
}

pub fn rust_linters() -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(cargo().args([subcommand, "--version"])).is_none() {
            run(Command::new("rustup").args(["component", "add", component]))?;
        }
    }
    Ok(())
}

/// Runs `npm ci` in a folder unless its modules were installed from the same lock file.
pub fn node_modules(folder: &str) -> Result<()> {
    let lock = fs::read(Path::new(folder).join("package-lock.json"))?;
    let stamp = Path::new(folder).join("node_modules/.installed-lock");
    if fs::read(&stamp).is_ok_and(|installed| installed == lock) {
        return Ok(());
    }
    run(npm().arg("ci").current_dir(folder))?;
    Ok(fs::write(stamp, lock)?)
}

/// The browser for tests: `$CHROMIUM`, one that is installed, or Debian's.
pub fn chromium() -> Result<PathBuf> {
    let find = || {
        let on_path = ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(find_on_path);
        let usual_places = [
            "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
            r"C:\Program Files\Google\Chrome\Application\chrome.exe",
        ];
        let elsewhere = usual_places.into_iter().map(PathBuf::from).find(|path| path.is_file());
        std::env::var_os("CHROMIUM").map(PathBuf::from).or(on_path).or(elsewhere)
    };
    if find().is_none() && has_apt() {
        system_packages(&["chromium"])?;
    }
    find().context("the browser tests need Chromium or Chrome: install one, or set CHROMIUM to its path")
}

/// A private Python environment for the benchmarks' NumPy and OR-Tools peers.
pub fn python_with_numpy() -> Result<PathBuf> {
    let folder = std::path::absolute("target/bench/python")?;
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if output(Command::new(&python).args(["-c", "import numpy, ortools"])).is_none() {
        if output(Command::new("python3").args(["-c", "import ensurepip"])).is_none() && has_apt() {
            system_packages(&["python3", "python3-venv"])?;
        }
        run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
        run(Command::new(&python).args(["-m", "pip", "install", "--quiet", "numpy", "ortools"]))?;
    }
    Ok(python)
}
