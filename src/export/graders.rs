//! The judge's own graders, each made into one file that builds with no special option.

pub const HEADER: &str = include_str!("../../graders/robots.h");

/// Valid as C and as C++.
pub fn c() -> String {
    let reader = include_str!("../../graders/grader.c");
    // Its opening comment is about how robojudge links it.
    let reader = reader.split_once("*/").map_or(reader, |(_, rest)| rest);
    include_str!("../../export/grader.c").replace("{{ reader }}", reader)
}

pub fn pascal() -> String {
    let reader = include_str!("../../graders/grader.inc");
    include_str!("../../graders/grader.pas").replace("{$I robojudge_grader.inc}", reader)
}
