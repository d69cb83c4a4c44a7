//! Finds an installed program, also behind a version manager, and the folders that it needs.
//!
//! A version manager's shim (the stub that it puts on the PATH) cannot run in the sandbox, because
//! it reads the manager's settings from the home folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::store::is_same_file;

pub const SYSTEM_PATH: &str = "/usr/local/bin:/usr/bin:/bin";

/// Wrappers that pose as a compiler on the PATH. They are skipped, because they would need their
/// own cache or the network.
const WRAPPERS: &[&str] = &["ccache", "sccache", "distcc", "icecc"];
/// The subfolders of an installation that hold code. Only these are made readable, because the
/// installation's root may be `~/.cargo` or a project with private files in it.
const PARTS: &[&str] = &["bin", "lib", "lib64", "libexec", "include"];

/// The file that makes a folder a Python virtual environment.
const VENV_FILE: &str = "pyvenv.cfg";

#[derive(Clone, Debug)]
pub struct Tool {
    /// The path by which the program is started.
    pub path: PathBuf,
    /// The program's path with all symbolic links resolved.
    pub real: PathBuf,
    /// The Python virtual environment whose `bin` it was found in.
    pub environment: Option<PathBuf>,
}

impl Tool {
    /// Looks for a name on the PATH; a name with a slash is a path.
    pub fn find(name: &str) -> Option<Self> {
        if name.contains('/') {
            let in_home = name.strip_prefix("~/").zip(std::env::home_dir());
            let path = in_home.map_or_else(|| name.into(), |(rest, home)| home.join(rest));
            return Self::behind(&std::path::absolute(path).ok()?);
        }
        search_path().iter().find_map(|folder| Self::behind(&folder.join(name)))
    }

    /// The program at exactly this path.
    pub fn at(path: &Path) -> Option<Self> {
        let real = path.canonicalize().ok().filter(|real| real.is_file())?;
        rustix::fs::access(&real, rustix::fs::Access::EXEC_OK).ok()?;
        let bin = path.parent().filter(|folder| folder.ends_with("bin"));
        let environment = bin.and_then(Path::parent).filter(|root| root.join(VENV_FILE).is_file());
        if let Some(root) = environment.and_then(|root| root.canonicalize().ok()) {
            // Python finds its environment only when it is started through the link there.
            let path = root.join("bin").join(path.file_name()?);
            return Some(Self { path, real, environment: Some(root) });
        }
        // `clang++` and `sh` act on the name that they are called by. Otherwise the real path is
        // better, because tools look for their own files from there.
        let same_name = real.file_name()?.to_str()?.contains(path.file_name()?.to_str()?);
        let path = if same_name { real.clone() } else { path.into() };
        Some(Self { path, real, environment: None })
    }

    /// Finds the program that `path` really runs, looking through rustup and version managers'
    /// shims. Returns `None` for a compiler wrapper such as ccache.
    pub fn behind(path: &Path) -> Option<Self> {
        let tool = Self::at(path)?;
        let name = path.file_name()?.to_str()?;
        let rustup = path.with_file_name("rustup");
        if tool.real.ends_with("rustup") || is_same_file(&rustup, path) {
            return ask(if rustup.exists() { &rustup } else { &tool.real }, name);
        }
        if let Some(root) = manager_root(path) {
            let manager = root.file_name()?.to_str()?.trim_start_matches('.');
            let mut folders = [root.join("bin")].into_iter().chain(search_path());
            let manager = folders.find_map(|folder| Self::at(&folder.join(manager)));
            return manager
                .and_then(|manager| ask(&manager.path, name))
                .or_else(|| newest(root, name));
        }
        (!WRAPPERS.iter().any(|wrapper| tool.real.ends_with(wrapper))).then_some(tool)
    }

    /// The folder that the program was installed into, which is the parent of its `bin`. Returns
    /// `None` if that is the home folder or contains it.
    pub fn prefix(&self) -> Option<&Path> {
        let prefix = self.real.parent().filter(|folder| folder.ends_with("bin"))?.parent()?;
        let home = std::env::home_dir().and_then(|home| home.canonicalize().ok());
        (!home.is_some_and(|home| home.starts_with(prefix))).then_some(prefix)
    }

    /// The paths that must be readable in the sandbox for the program to run.
    pub fn folders(&self) -> Vec<PathBuf> {
        let mut folders = self.installation();
        if let Some(root) = &self.environment {
            folders.extend(PARTS.iter().chain([&VENV_FILE]).map(|part| root.join(part)));
            folders.extend(base_python(root).iter().flat_map(Self::installation));
        }
        folders
    }

    fn installation(&self) -> Vec<PathBuf> {
        let parts =
            self.prefix().into_iter().flat_map(|root| PARTS.iter().map(|part| root.join(part)));
        parts.chain([self.real.clone()]).collect()
    }
}

/// The Python that a virtual environment was made from, whose standard library it uses.
fn base_python(environment: &Path) -> Option<Tool> {
    let settings = fs::read_to_string(environment.join(VENV_FILE)).ok()?;
    let mut pairs = settings.lines().filter_map(|line| line.split_once('='));
    let home = Path::new(pairs.find(|(key, _)| key.trim() == "home")?.1.trim());
    ["python3", "python", "pypy3"].iter().find_map(|name| Tool::at(&home.join(name)))
}

/// The folders of the user's PATH, then those of the system's. Relative folders are left out,
/// because they could contain submissions.
pub fn search_path() -> Vec<PathBuf> {
    let own = std::env::var_os("PATH").unwrap_or_default();
    let folders = std::env::split_paths(&own).chain(std::env::split_paths(SYSTEM_PATH));
    folders.filter(|folder| folder.is_absolute()).collect()
}

/// Returns the root folder of the version manager that owns a shim, such as `~/.pyenv` for
/// `~/.pyenv/shims/python3`. rbenv, goenv, asdf and mise have the same layout.
fn manager_root(path: &Path) -> Option<&Path> {
    path.parent().filter(|folder| folder.ends_with("shims"))?.parent()
}

fn ask(manager: &Path, name: &str) -> Option<Tool> {
    let mut command = Command::new(manager);
    // Run from `/`, because in a folder of submissions a rust-toolchain.toml could name a student's
    // program as rustc.
    command.args(["which", name]).current_dir("/").env("RUSTUP_AUTO_INSTALL", "0");
    let answer = command.stdin(Stdio::null()).output().ok().filter(|done| done.status.success())?;
    Tool::at(Path::new(String::from_utf8(answer.stdout).ok()?.trim_end()))
}

/// Finds the program in the newest installed version that has it. This is the fallback for a
/// program that the manager's selected version lacks, like `python2`.
fn newest(root: &Path, name: &str) -> Option<Tool> {
    let numbers = |version: &fs::DirEntry| -> Vec<u64> {
        let name = version.file_name();
        name.to_string_lossy().split('.').map_while(|part| part.parse().ok()).collect()
    };
    let mut versions: Vec<_> = fs::read_dir(root.join("versions")).ok()?.flatten().collect();
    versions.sort_by_key(numbers);
    versions.iter().rev().find_map(|version| Tool::at(&version.path().join("bin").join(name)))
}

pub fn is_installed(name: &str) -> bool {
    Tool::find(name).is_some()
}
