//! What a package for another judge holds of the built-in task, apart from its tests.

use std::path::Path;

use include_dir::{Dir, include_dir};
use minijinja::{Value, context};

use super::{MAX_VALUE, PUTAWAY, Sizes, shipped};
use crate::language::NamedFile;
use crate::store::embedded::{Files, files_in};

/// Examples for the function interface.
static FUNCTIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/export/solutions");

/// The texts and programs for other judges that a task comes with. For a task without these, an
/// export has to put them together from its settings and its tests.
pub struct ExportKit {
    pub title: &'static str,
    pub source: &'static str,
    /// The statement and the validator are templates, which take the `bounds` as `most`.
    pub statement: &'static str,
    pub kattis_validator: &'static str,
    pub bounds: fn() -> Value,
    /// The inputs and answers that the statement explains, whichever tests are exported.
    pub samples: [(&'static str, &'static str); 2],
    /// Contestants may see these graders.
    pub graders: fn() -> Vec<NamedFile>,
    pub examples: fn(&str) -> Files,
}

pub static KIT: ExportKit = ExportKit {
    title: "Robots",
    source: "IOI 2013",
    statement: include_str!("../../export/statement.md"),
    kattis_validator: include_str!("../../export/kattis/validate.cpp"),
    bounds,
    samples: [
        (
            include_str!("../../testdata/samples/sample1.in"),
            include_str!("../../testdata/samples/sample1.out"),
        ),
        (
            include_str!("../../testdata/samples/sample2.in"),
            include_str!("../../testdata/samples/sample2.out"),
        ),
    ],
    graders,
    examples,
};

fn bounds() -> Value {
    let Sizes { weak, small, toys } = Sizes::MAX;
    context! { weak, small, toys, value => MAX_VALUE }
}

/// The judge's own graders, each made into one file that builds with no special option.
fn graders() -> Vec<NamedFile> {
    // Its opening comment is about how robojudge links it.
    let reader = PUTAWAY.c_grader.split_once("*/").map_or(PUTAWAY.c_grader, |(_, rest)| rest);
    let c = include_str!("../../export/grader.c").replace("{{ reader }}", reader);
    let pascal = PUTAWAY.pascal_main.replace("{$I robojudge_grader.inc}", PUTAWAY.pascal_grader);
    let files = [
        ("grader.c", &*c),
        ("grader.cpp", &c),
        ("grader.pas", &pascal),
        ("robots.h", PUTAWAY.header),
    ];
    files.map(|(name, text)| (name.into(), text.into())).into()
}

/// The shipped solutions in a folder like `right`, with either interface.
fn examples(folder: &str) -> Files {
    let functions = FUNCTIONS.get_dir(folder).into_iter().flat_map(files_in);
    shipped::files(&Path::new("solutions").join(folder)).into_iter().chain(functions).collect()
}
