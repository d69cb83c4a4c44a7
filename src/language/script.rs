//! A script's `#!` line. The judge starts the interpreter itself, because the sandbox has
//! neither the user's PATH nor a way through a shim.

use std::path::Path;

use super::locate::{self, Tool};
use crate::sandbox::Sandbox;

pub struct Shebang {
    /// A name to look up on the PATH, or a path.
    pub interpreter: String,
    pub arguments: Vec<String>,
}

impl Shebang {
    pub fn parse(script: &[u8]) -> Result<Self, String> {
        let line = script.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let line = String::from_utf8_lossy(line);
        if line.contains('\r') {
            return Err("its #! line ends in a Windows line break (CRLF), which Linux takes for \
                        part of the interpreter's name; convert it with dos2unix"
                .into());
        }
        let line = line.trim_start_matches("#!").trim();
        let (first, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        if !first.starts_with('/') || line.contains('\0') {
            return Err("its #! line must name an interpreter, like #!/usr/bin/env python3".into());
        }
        let rest = rest.trim();
        if Path::new(first).ends_with("env") {
            let words = shlex::split(rest.strip_prefix("-S").unwrap_or(rest)).unwrap_or_default();
            match words.split_first() {
                None => return Err("its #! line names no interpreter after env".into()),
                Some((name, arguments)) if !name.starts_with('-') && !name.contains('=') => {
                    return Ok(Self { interpreter: name.clone(), arguments: arguments.into() });
                }
                // Options and variables are left to env itself.
                Some(_) => return Ok(Self { interpreter: first.into(), arguments: words }),
            }
        }
        // Like the kernel, this passes the rest of the line as one argument.
        let arguments = Some(rest.to_owned()).filter(|rest| !rest.is_empty());
        Ok(Self { interpreter: first.into(), arguments: arguments.into_iter().collect() })
    }

    /// The line is the contestant's, and what it names becomes readable. So it may name only
    /// what the user has installed or allowed, and not, say, a classmate's program.
    pub fn locate(&self, sandbox: &Sandbox) -> Result<Tool, String> {
        let tool = self.installed(sandbox)?;
        let secrets = sandbox.hidden.iter().cloned().chain(std::env::current_exe());
        if secrets.filter_map(|path| path.canonicalize().ok()).any(|secret| secret == tool.real) {
            return Err(format!(
                "its #! line names {}, which programs may not use",
                self.interpreter
            ));
        }
        Ok(tool)
    }

    fn installed(&self, sandbox: &Sandbox) -> Result<Tool, String> {
        let name = &self.interpreter;
        let missing = || {
            format!(
                "its #! line names {name}, which is not installed; install it or correct the line"
            )
        };
        if !name.contains('/') {
            return Tool::find(name).ok_or_else(missing);
        }
        let path = Path::new(name);
        let tool = Tool::at(path).ok_or_else(missing)?;
        let folders = locate::search_path();
        if folders.iter().any(|folder| Some(folder.as_path()) == path.parent()) {
            return Tool::behind(path).ok_or_else(missing);
        }
        let versions = folders.iter().filter(|folder| folder.ends_with("shims"));
        let trusted: Vec<_> = versions
            .map(|shims| shims.with_file_name("versions"))
            .chain(["/usr/bin", "/usr/lib", "/nix/store"].map(Into::into))
            .chain(sandbox.allowed.iter().cloned())
            .filter_map(|folder| folder.canonicalize().ok())
            .collect();
        let is_trusted = |path: &Path| {
            !sandbox.containment.sandbox || trusted.iter().any(|folder| path.starts_with(folder))
        };
        if tool.environment.as_deref().is_some_and(is_trusted) {
            return Ok(tool);
        }
        if is_trusted(&tool.real) {
            // Any other virtual environment stays closed: it could be a classmate's.
            let plain = if tool.environment.is_some() { Tool::at(&tool.real) } else { Some(tool) };
            return plain.ok_or_else(missing);
        }
        Err(format!(
            "its #! line names {name}, which is not on the PATH; to let programs use it, add its \
             folder to `allow` under [sandbox] in judge.toml"
        ))
    }
}
