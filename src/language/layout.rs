//! The files that a source is compiled with: itself under a safe name, headers and a grader.

use super::graders::{Function, Graders};
use super::plan::BuildPlan;
use super::scan::{c, java, pascal};
use super::{Interface, encoding};
use crate::config::language::Syntax;
use crate::text::names::extension;

const VOID_MAIN: &str = include_str!("../../graders/void_main.c");

/// What the compilers define by themselves, as far as solutions ask.
const C_MACROS: &[&str] = &["__GNUC__", "__linux__", "__unix__", "__STDC__"];
const PASCAL_SYMBOLS: &[&str] = &["FPC", "UNIX", "LINUX"];
pub(super) const MAX_CLASS_NAME_LENGTH: usize = 200;
/// From this release on, `main` need not be static, take arguments or stand in a class.
const JAVA_WITH_SHORT_MAINS: u32 = 25;

impl BuildPlan {
    /// Lays out a source under a name of ours, so that no compiler meets the spaces, dashes or
    /// capitals of the real one. Without an `interface`, the source and the `graders` decide.
    pub fn with_source(
        mut self,
        real_name: &str,
        saved: &[u8],
        graders: &Graders,
        interface: Option<Interface>,
    ) -> Self {
        let language = &self.language;
        let file = match (&language.file, language.extensions.first()) {
            (Some(file), _) => file.0.clone(),
            (None, Some(extension)) => format!("submission.{}", extension.0),
            (None, None) => "submission".into(),
        };
        let content = encoding::normalise(saved, language.bom);
        let source = String::from_utf8_lossy(&content).into_owned();
        self.files = vec![(file, content)];
        let function = match graders {
            Graders::None => None,
            Graders::Included(_) => {
                let plan = self.with_source(real_name, saved, &Graders::None, None);
                return plan.with_included(real_name, graders, interface);
            }
            Graders::Optional(function) => Some(*function),
            Graders::Files(graders) => {
                let own = graders.files.iter().filter(|(name, _)| self.is_source(name));
                if interface != Some(Interface::Stdin) && own.count() > 0 {
                    return self.lay_out_with_graders(graders, &source);
                }
                self.add_grader_headers(graders);
                None
            }
        };
        let mentioned = function.filter(|it| source.to_lowercase().contains(it.signature.name));
        let declaration = match (self.language.syntax, function) {
            (Some(Syntax::C), _) => {
                self.lay_out_c(&source, function, interface);
                mentioned.map(|function| function.c_declaration)
            }
            (Some(Syntax::Pascal), Some(function)) => {
                self.lay_out_pascal(source, function, interface);
                mentioned.map(|function| function.pascal_declaration)
            }
            (Some(Syntax::Java), _) => return self.lay_out_java(real_name, &source),
            _ => None,
        };
        if interface.is_none() && self.interface == Interface::Stdin {
            self.advice = declaration.map(|declaration| {
                format!("note: it needs a main program, as it does not define\n  {declaration}")
            });
        }
        self
    }

    /// Whether a file's name shows it to be in this language.
    pub fn is_source(&self, name: &str) -> bool {
        let own = self.language.extensions.iter().map(|extension| extension.0.as_str());
        own.chain([extension(self.source_name())]).any(|own| own == extension(name))
    }

    /// Whether the source is in C or C++ and has a main program.
    pub fn has_c_main(&self, source: &str) -> bool {
        self.language.syntax == Some(Syntax::C) && self.scan_c(source, None).has_main
    }

    fn scan_c(&self, source: &str, function: Option<&Function>) -> c::Findings {
        let mut defined = self.defined_by("-D", C_MACROS);
        defined.extend((!self.source_name().ends_with(".c")).then_some("__cplusplus"));
        c::scan(source, &defined, function.map(|function| &function.signature))
    }

    fn lay_out_c(
        &mut self,
        source: &str,
        function: Option<&Function>,
        interface: Option<Interface>,
    ) {
        let found = self.scan_c(source, function);
        self.inputs = vec![self.source_name().into()];
        if let Some(function) = function {
            function.header_names.iter().for_each(|name| self.add(name, function.header));
        }
        if found.is_qualified {
            self.inputs.push("-DROBOJUDGE_NO_DECLARATION".into());
        }
        let Some(function) = function.filter(|_| self.decide(interface, found.defines_function))
        else {
            if self.source_name().ends_with(".c") && found.has_void_main {
                self.add("robojudge_main.c", VOID_MAIN);
                self.inputs.extend(["robojudge_main.c", "-Wl,--wrap=main"].map(Into::into));
            }
            return;
        };
        self.main_set_aside = found.has_main;
        // After a forgotten brace, the compiler's complaint would be about the adapter.
        let ending = "\n\n#include \"robojudge_adapter.h\"\n";
        if !found.has_open_brace || interface.is_some() {
            self.files[0].1.extend(ending.bytes());
        }
        self.add("robojudge_adapter.h", function.c_adapter);
        self.add("robojudge_grader.c", function.c_grader);
        // Dropping the leftover main also drops its calls to functions that are long gone.
        let linking =
            ["robojudge_grader.c", "-ffunction-sections", "-Wl,--wrap=main,--gc-sections"];
        self.inputs.extend(linking.map(Into::into));
        if !found.has_untyped_main {
            // Under another name it may return anything, as in `void main()`.
            self.inputs.push("-Dmain=leftover_main".into());
        }
    }

    fn lay_out_pascal(
        &mut self,
        mut source: String,
        function: &Function,
        interface: Option<Interface>,
    ) {
        let found =
            pascal::scan(&source, &self.defined_by("-d", PASCAL_SYMBOLS), &function.signature);
        if !self.decide(interface, found.defines_function) {
            return;
        }
        self.main_set_aside = found.main_block.is_some();
        self.add("robojudge_grader.inc", function.pascal_grader);
        if let Some(at) = found.main_block {
            // On one line, so that the others keep their numbers. The grader does not return.
            let opening = "{$I robojudge_grader.inc} begin RobojudgeGrade;";
            source.replace_range(at..at + "begin".len(), opening);
            self.files[0].1 = source.into_bytes();
        } else {
            self.add("robojudge_grader.pas", function.pascal_main);
            self.inputs = vec!["robojudge_grader.pas".into()];
        }
    }

    fn lay_out_java(mut self, real_name: &str, source: &str) -> Self {
        // The version is printed like `openjdk version "25.0.1"` or `java version "1.8.0_402"`.
        let release = self.toolchain.version.split_once("version \"").and_then(|(_, rest)| {
            rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok()
        });
        let any_form = release.is_none_or(|release| release >= JAVA_WITH_SHORT_MAINS);
        let found = java::scan(source);
        if found.is_compact {
            self.main = Some(stem(self.source_name()).into());
        } else {
            self.main = found.main(stem(real_name), any_form);
            if let Some(class) = found.public.filter(|class| class.len() <= MAX_CLASS_NAME_LENGTH) {
                self.files[0].0 = format!("{class}.java");
            }
        }
        if !any_form && (found.is_compact || self.main.is_none() && found.main("", true).is_some())
        {
            self.advice = Some(format!(
                "note: before JDK {JAVA_WITH_SHORT_MAINS}, a program needs a class with\n  \
                 public static void main(String[] args)"
            ));
        }
        self
    }

    /// Settles the interface, and says whether it is the function.
    fn decide(&mut self, chosen: Option<Interface>, defines_function: bool) -> bool {
        let detected = if defines_function { Interface::Function } else { Interface::Stdin };
        self.interface = chosen.unwrap_or(detected);
        self.interface == Interface::Function
    }

    pub(super) fn add(&mut self, name: &str, content: &str) {
        self.files.push((name.into(), content.into()));
    }

    /// The names that options like `-DEVAL` define, and the `built_in` ones.
    fn defined_by<'a>(&'a self, option: &str, built_in: &[&'a str]) -> Vec<&'a str> {
        let words = self.language.compile.iter().flat_map(|command| &command.words);
        let names = words.filter_map(|word| word.0.strip_prefix(option)?.split('=').next());
        names.chain(built_in.iter().copied()).collect()
    }
}

pub(super) fn stem(name: &str) -> &str {
    name.split('.').next().unwrap_or_default()
}
