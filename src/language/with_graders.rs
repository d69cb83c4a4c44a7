//! Laying out a source together with the graders from a task's own folder.

use super::graders::{GraderFiles, Graders, NamedFile};
use super::layout::{MAX_CLASS_NAME_LENGTH, stem};
use super::nearby::words;
use super::plan::BuildPlan;
use super::scan::{java, tokens};
use super::{Interface, encoding};
use crate::config::language::Syntax;
use crate::text;
use crate::text::names::{extension, is_header};

/// What the file that holds a grader's main program is called, without its extension.
const GRADER_STEMS: [&str; 3] = ["grader", "stub", "main"];
/// In the interpreted languages, one of these words comes before the name of what is defined.
const DEFINING: [&str; 5] = ["def", "class", "function", "sub", "module"];
const PRINTING: [&str; 7] = ["print", "printf", "puts", "say", "echo", "write", "writelines"];

fn is_called_grader((name, _): &NamedFile) -> bool {
    GRADER_STEMS.contains(&&*stem(name).to_lowercase())
}

impl BuildPlan {
    /// Whether a reference reads the input by itself, as far as that shows before it is compiled. In
    /// an interpreted language, such a program prints, and defines nothing that the graders name.
    pub(super) fn is_whole_program(&self, source: &str, graders: &Graders) -> bool {
        let (Graders::Files(graders), true) = (graders, self.is_interpreted()) else {
            return self.has_c_main(source);
        };
        let own = graders.files.iter().filter(|(name, _)| self.is_source(name));
        let own: String = own.map(|(_, saved)| text::decode(saved) + "\n").collect();
        if own.is_empty() {
            return false;
        }
        let is_called = |name: &str| {
            !["main", "input", "print"].contains(&name) && own.contains(&format!("{name}("))
        };
        let is_for_grader = |line: &str| match Vec::from_iter(words(line))[..] {
            [keyword, name, ..] if DEFINING.contains(&keyword) => {
                name != "main" && words(&own).any(|it| it == name)
            }
            // A function can also be assigned to its name, or imported.
            ["from", .., name] => is_called(name),
            [name, ..] => {
                line.strip_prefix(name).is_some_and(|rest| rest.trim_start().starts_with('='))
                    && words(&own).any(|it| it == name)
                    && is_called(name)
            }
            [] => false,
        };
        let prints = |line: &str| {
            words(line).any(|word| PRINTING.contains(&word))
                && !line.trim_start().starts_with('#')
                && !line.to_lowercase().contains("stderr")
        };
        source.lines().any(prints) && !source.lines().any(is_for_grader)
    }

    pub(super) fn add_grader_headers(&mut self, graders: &GraderFiles) {
        let headers = graders.files.iter().filter(|(name, _)| is_header(name));
        self.files
            .extend(headers.map(|(name, saved)| (name.clone(), encoding::normalise(saved, false))));
    }

    pub(super) fn lay_out_with_graders(mut self, graders: &GraderFiles, source: &str) -> Self {
        let is_java = self.language.syntax == Some(Syntax::Java);
        let file_of = |stem: &str| format!("{stem}.{}", extension(self.source_name()));
        let class = is_java.then(|| java::scan(source).public).flatten();
        let class = class.filter(|class| class.len() <= MAX_CLASS_NAME_LENGTH);
        let (own, module) = (file_of(class.unwrap_or(&graders.module)), file_of(&graders.module));
        if self.has_c_main(source) {
            self.advice =
                Some("note: this task's grader has the main program; remove yours".into());
        }
        let sources = graders.files.iter().filter(|(name, _)| self.is_source(name));
        let bom = self.language.bom;
        let mut sources: Vec<_> =
            sources.map(|(name, saved)| (name.clone(), encoding::normalise(saved, bom))).collect();
        // A Java class that is named after the task may also be one for the submission to use.
        let uses_module_class = is_java
            && tokens::split(source, true).contains(&&*graders.module)
            && !java::scan(source).types.contains(&&*graders.module);
        // A file with the submission's name is the template that contestants start from, unless no
        // other can have the main program.
        let is_template =
            |(name, _): &NamedFile| *name == own || *name == module && !uses_module_class;
        let has_main = |file: &NamedFile| match is_java {
            true => self.main_class(file).is_some(),
            false => is_called_grader(file),
        };
        sources.sort_by_cached_key(|it| (!has_main(it), is_template(it), !is_called_grader(it)));
        let main = sources.first().filter(|file| has_main(file)).map(|(name, _)| name.clone());
        sources.retain(|file| !is_template(file) || main.as_ref() == Some(&file.0));

        self.interface = Interface::Function;
        if main.as_ref() != Some(&own) {
            self.files[0].0 = own;
        }
        if is_java {
            self.fit_java(&mut sources, source);
        }
        self.add_grader_headers(graders);
        self.graders = sources.iter().map(|(name, _)| name.clone()).collect();
        self.files.extend(sources);
        let Some(main) = self.graders.first() else { return self };
        self.inputs = match self.language.finds_modules {
            true => vec![main.clone()],
            // An interpreter's `compile` only checks the syntax of one file.
            false if self.is_interpreted() => Vec::new(),
            false => [&[self.source_name().into()], &self.graders[..]].concat(),
        };
        self
    }

    /// Chooses the class to start, and brings the `source` and the `graders` into one package,
    /// since an IDE gives a submission a package of its own. A package that the main grader names
    /// is left alone.
    fn fit_java(&mut self, graders: &mut [NamedFile], source: &str) {
        let Some((name, code)) = graders.first().cloned() else { return };
        let code = String::from_utf8_lossy(&code);
        let (theirs, own, class) = (java::scan(&code), java::scan(source), stem(&name));
        if own.types.contains(&class) {
            self.objection = Some(format!(
                "this task's grader has the main program (class {class}); remove yours, or give \
                 your class another name"
            ));
        }
        let code = tokens::split(&code, true).concat();
        let is_named = |class: &&str| code.contains(&format!("{}{class}", own.package));
        let is_asked_for = !own.package.is_empty() && own.types.iter().chain(&["*"]).any(is_named);
        if own.package != theirs.package && !is_asked_for {
            if theirs.package.is_empty() {
                // Moving the graders keeps a submission working that names its own package.
                for (_, content) in graders.iter_mut() {
                    let text = String::from_utf8_lossy(content).into_owned();
                    if java::scan(&text).package.is_empty() {
                        *content = in_package(&text, &own.package);
                    }
                }
            } else {
                self.files[0].1 = in_package(source, &theirs.package);
            }
        }
        self.main = self.main_class(&graders[0]);
    }
}

/// A Java `source` in another `package`, which is written like `a.b.`. Every line keeps its number.
fn in_package(source: &str, package: &str) -> Vec<u8> {
    let (place, mut source) = (java::scan(source).package_at, source.to_owned());
    let breaks = "\n".repeat(source[place.clone()].matches('\n').count());
    source.replace_range(place, &format!("package {};{breaks}", package.trim_end_matches('.')));
    source.into_bytes()
}
