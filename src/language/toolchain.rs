//! The installed programs that a language's commands name.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::locate::{SYSTEM_PATH, Tool};
use crate::config::Language;
use crate::error::{Error, Result};
use crate::sandbox::RunLimits;
use crate::store::Key;
use crate::text::units::{GIB, MIB};

/// For trying out the machine. The user's limits may be too tight for that, on purpose.
pub const PROBE_LIMITS: RunLimits = RunLimits {
    cpu: Duration::from_secs(30),
    wall: Duration::from_secs(120),
    memory_bytes: GIB,
    output_bytes: MIB,
};

#[derive(Clone, Debug, Default)]
pub struct Toolchain {
    /// By the name that the commands use.
    pub tools: BTreeMap<String, Tool>,
    pub readable: Vec<PathBuf>,
    /// What the language's `version` command printed.
    pub version: String,
}

impl Toolchain {
    /// A relative path is from `root`, the folder of judge.toml, or else from the current one.
    pub fn locate(name: &str, language: &Language, root: &Path) -> Result<Self> {
        let commands = language.compile.iter().chain(&language.run).chain(&language.version);
        let mut tools = BTreeMap::new();
        for wanted in commands.filter_map(|command| command.tool()) {
            if !tools.contains_key(wanted) {
                let missing = || fault(name, language, &format!("{wanted} is not installed"));
                let beside = std::path::absolute(root.join(wanted)).ok();
                let beside = beside.filter(|_| wanted.contains('/'));
                let tool =
                    beside.and_then(|path| Tool::behind(&path)).or_else(|| Tool::find(wanted));
                tools.insert(wanted.to_owned(), tool.ok_or_else(missing)?);
            }
        }
        Ok(Self::of(tools, &language.reads))
    }

    /// `reads` are patterns from the language table.
    pub fn of(tools: BTreeMap<String, Tool>, reads: &[String]) -> Self {
        let mut readable: Vec<_> = tools.values().flat_map(Tool::folders).collect();
        for pattern in reads {
            if let Some(rest) = pattern.strip_prefix("{prefix}/") {
                let prefixes = tools.values().filter_map(Tool::prefix);
                readable.extend(prefixes.flat_map(|prefix| matches(&prefix.join(rest))));
            } else if let Some((rest, home)) = pattern.strip_prefix("~/").zip(std::env::home_dir())
            {
                readable.extend(matches(&home.join(rest)));
            } else {
                readable.extend(matches(Path::new(pattern)));
            }
        }
        readable.retain(|path| path.is_absolute() && path.exists());
        readable.sort();
        readable.dedup();
        Self { tools, readable, version: String::new() }
    }

    /// A PATH on which each tool finds its own companions first.
    pub fn search_path(&self) -> OsString {
        let mut path = OsString::new();
        let places = self.tools.values().map(|tool| match tool.environment {
            Some(_) => &tool.path,
            None => &tool.real,
        });
        for folder in places.filter_map(|place| place.parent()) {
            if !std::env::split_paths(SYSTEM_PATH).any(|system| system == folder) {
                path.extend([folder.as_os_str(), ":".as_ref()]);
            }
        }
        path.push(SYSTEM_PATH);
        path
    }

    /// Changes when any of the tools is upgraded or another is selected.
    pub fn identity(&self) -> String {
        let mut key = Key::default();
        for Tool { path, real, .. } in self.tools.values() {
            let about = fs::metadata(real).ok().map(|about| (about.len(), about.mtime()));
            key.add_value(&(path.as_os_str(), real.as_os_str(), about));
        }
        key.add(&self.version).hex()
    }
}

/// The judge's error for a toolchain that is missing or broken.
pub fn fault(name: &str, language: &Language, cause: &str) -> Error {
    let hint = language.install.as_ref().map(|how| format!(" (to install it: {how})"));
    let (first, details) = cause.split_once('\n').unwrap_or((cause, ""));
    let details = details.lines().take(8).collect::<Vec<_>>().join("\n");
    let cause = format!("{first}{}\n{details}", hint.unwrap_or_default());
    Error::Toolchain { language: name.into(), cause: cause.trim_end().into() }
}

/// The path itself, or with a final `*`, all that begin like it.
fn matches(pattern: &Path) -> Vec<PathBuf> {
    let start = pattern.file_name().and_then(|name| name.to_str()?.strip_suffix('*'));
    let (Some(start), Some(folder)) = (start, pattern.parent()) else {
        return vec![pattern.into()];
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let fitting = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(start));
    fitting.map(|entry| entry.path()).collect()
}
