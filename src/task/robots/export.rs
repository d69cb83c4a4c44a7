//! What a package for another judge holds of the built-in task, apart from its tests.

use std::path::Path;

use include_dir::{Dir, include_dir};
use minijinja::{Value, context};

use super::{BuiltIn, MAX_VALUE, PUTAWAY, Sizes};
use crate::language::{NamedFile, scan_c};
use crate::task::SOLUTIONS;
use crate::task::template::{Files, files_in};

/// Examples for the function interface.
static FUNCTIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/export/solutions");

impl BuiltIn {
    pub const TITLE: &str = "Robots";
    pub const SOURCE: &str = "IOI 2013";
    /// Templates, which take [`Self::bounds`] as `most`.
    pub const STATEMENT: &str = include_str!("../../../export/statement.md");
    pub const KATTIS_VALIDATOR: &str = include_str!("../../../export/kattis/validate.cpp");

    /// The inputs and answers that the statement explains, whichever tests are exported.
    pub const SAMPLES: [(&str, &str); 2] = [
        (
            include_str!("../../../testdata/samples/sample1.in"),
            include_str!("../../../testdata/samples/sample1.out"),
        ),
        (
            include_str!("../../../testdata/samples/sample2.in"),
            include_str!("../../../testdata/samples/sample2.out"),
        ),
    ];

    pub fn bounds(self) -> Value {
        let Sizes { weak, small, toys } = Sizes::MAX;
        context! { weak, small, toys, value => MAX_VALUE }
    }

    /// The judge's own graders, each made into one file that builds with no special option.
    pub fn graders(self) -> Vec<NamedFile> {
        // Its opening comment is about how robojudge links it.
        let reader = PUTAWAY.c_grader.split_once("*/").map_or(PUTAWAY.c_grader, |(_, rest)| rest);
        let c = include_str!("../../../export/grader.c").replace("{{ reader }}", reader);
        let pascal =
            PUTAWAY.pascal_main.replace("{$I robojudge_grader.inc}", PUTAWAY.pascal_grader);
        let files = [
            ("grader.c", &*c),
            ("grader.cpp", &c),
            ("grader.pas", &pascal),
            ("robots.h", PUTAWAY.header),
        ];
        files.map(|(name, text)| (name.into(), text.into())).into()
    }

    /// The shipped solutions in a folder like `right`, with either interface.
    pub fn examples(self, folder: &str) -> Files {
        let functions = FUNCTIONS.get_dir(folder).into_iter().flat_map(files_in);
        self.files(Path::new(SOLUTIONS).join(folder)).into_iter().chain(functions).collect()
    }

    /// Whether a C or C++ source has the function interface.
    pub fn is_function(self, source: &str, macros: &[&str]) -> bool {
        scan_c(source, macros, Some(&PUTAWAY.signature)).defines_function
    }
}
