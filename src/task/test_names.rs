//! How people name the files of their tests: which is an input, and which answer goes with it.

pub const ANSWER_EXTENSIONS: [&str; 4] = ["out", "ans", "sol", "a"];

pub fn is_answer(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
    name.rsplit_once('.').is_some_and(|(stem, extension)| {
        ANSWER_EXTENSIONS.contains(&extension) || extension == "txt" && stem.starts_with("output")
    })
}

/// For an input file's path, that path without its extension, and where its answer may be:
/// beside it, or in the twin of its folder, like `output/` for `input/`.
pub fn answer_names(path: &str) -> Option<(&str, Vec<String>)> {
    let (stem, extension) = path.rsplit_once('.')?;
    let (folder, name) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
    let names = if extension.eq_ignore_ascii_case("in") {
        ANSWER_EXTENSIONS.map(|extension| format!("{name}.{extension}")).to_vec()
    } else if extension.eq_ignore_ascii_case("txt") && name.get(..5)?.eq_ignore_ascii_case("input")
    {
        vec![format!("output{}.txt", &name[5..])]
    } else {
        return None;
    };
    let twin = |(input, output)| {
        let (above, own) = folder.split_at_checked(folder.len().checked_sub(str::len(input))?)?;
        (own.eq_ignore_ascii_case(input) && (above.is_empty() || above.ends_with('/')))
            .then(|| format!("{above}{output}"))
    };
    let folders = [("input/", "output/"), ("inputs/", "outputs/"), ("in/", "out/")]
        .into_iter()
        .filter_map(twin)
        .chain([folder.to_owned()]);
    Some((
        stem,
        folders
            .flat_map(|folder| names.iter().map(move |name| format!("{folder}{name}")))
            .collect(),
    ))
}

/// What CMS calls the test with this index.
pub fn codename(index: usize) -> String {
    format!("{index:03}")
}
