//! Why a command could not finish. A contestant's failure is a verdict, never an [`Error`].

use std::fmt::Display;
use std::path::Path;

use crate::text::file::FileError;
use crate::text::names::name_of;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The call or the configuration cannot be used. This always ends the command.
    #[error("{0}")]
    Unusable(String),
    /// One file of the user's cannot be used. A command that has more files may go on with those.
    #[error("{name}: {cause}")]
    File { name: String, cause: String },
    /// One of the task's own programs does not compile, has crashed or has broken its protocol.
    #[error("{0}")]
    TaskProgram(String),
    /// The judge itself failed.
    #[error("{0}")]
    Internal(String),
    /// A language's compiler, runtime or grader is missing or broken.
    #[error("cannot judge {language}: {cause}")]
    Toolchain { language: String, cause: String },
    #[error("interrupted")]
    Interrupted,
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        Self::in_file(&error.path, error.cause)
    }
}

impl Error {
    /// A file of the user's cannot be used.
    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::File { name: name_of(path), cause: cause.to_string() }
    }

    /// Something under `folder` cannot be read.
    pub fn walking(folder: &Path, cause: &walkdir::Error) -> Self {
        let path = cause.path().unwrap_or(folder);
        match cause.io_error() {
            Some(_) if path.is_symlink() && !path.exists() => {
                Self::in_file(path, "this link leads to no file")
            }
            Some(cause) => Self::in_file(path, cause),
            None => Self::in_file(path, "this link leads to a folder above it"),
        }
    }

    /// The judge could not write a file, or read one of its own.
    pub fn storage(path: &Path, cause: impl Display) -> Self {
        Self::Internal(format!("{}: {cause}", name_of(path)))
    }

    /// A write to a place that the user named: a bad path is theirs to fix, a full disk is not.
    pub fn writing(path: &Path, cause: std::io::Error) -> Self {
        use std::io::ErrorKind::*;
        let message = format!("cannot write {}: {cause}", name_of(path));
        match cause.kind() {
            NotFound | PermissionDenied | IsADirectory | NotADirectory | AlreadyExists
            | ReadOnlyFilesystem | InvalidFilename => Self::Unusable(message),
            _ => Self::Internal(message),
        }
    }

    /// Puts a `place` before the message, if the mistake is the user's.
    pub fn about(self, place: impl Display) -> Self {
        match self {
            Self::Unusable(cause) => Self::Unusable(format!("{place}: {cause}")),
            Self::File { name, cause } => Self::File { name: format!("{place}: {name}"), cause },
            Self::TaskProgram(cause) => Self::TaskProgram(format!("{place}: {cause}")),
            other => other,
        }
    }

    /// Whether it says only that some program of the task's cannot be run, or has failed.
    pub fn is_of_a_program(&self) -> bool {
        matches!(self, Self::TaskProgram(_) | Self::Toolchain { .. })
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Unusable(_) | Self::File { .. } | Self::TaskProgram(_) => 2,
            Self::Internal(_) | Self::Toolchain { .. } => 3,
            Self::Interrupted => 130,
        }
    }
}
