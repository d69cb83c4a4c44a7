//! `robojudge cache`.

use clap::{Args, ValueEnum};

use super::{Status, terminal};
use crate::config::Config;
use crate::error::Result;
use crate::store::Cache;
use crate::text::names::shown;
use crate::text::units::{MIB, Size};

/// Show or clear the cache of generated suites and compiled programs
#[derive(Args)]
#[command(after_help = "Example:\n  robojudge cache clear")]
pub struct CacheArgs {
    #[arg(value_enum, default_value = "show")]
    action: Action,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Action {
    /// Print its place and size
    Show,
    /// Remove all that no running judge is using
    Clear,
}

pub fn run(args: &CacheArgs, config: &Config) -> Result<Status> {
    let cache = Cache::open()?;
    if args.action == Action::Clear {
        cache.trim(Size::default());
    }
    let place = shown(cache.root());
    terminal::print(format_args!(
        "{place}: {} MiB of at most {}",
        cache.size().div_ceil(MIB),
        config.cache.size
    ))?;
    Ok(Status::Fine)
}
