//! Reads a case file.

use std::ops::Range;
use std::path::Path;

use miette::SourceSpan;
use tailfold_core::{Source, TreeKind};

use super::case_file::{Case, CaseFile, Input, Reading, Setup};
use super::expectation::Expectation;
use crate::grammar::{NOTATIONS, SCANS, named};
use crate::report::Report;

const TREES: [(&str, TreeKind); 2] = [("ast", TreeKind::Ast), ("derivation", TreeKind::Derivation)];
const SWITCH: [(&str, bool); 2] = [("true", true), ("false", false)];

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{message}")]
#[diagnostic(code("case-syntax"))]
struct Fault {
    message: &'static str,
    #[help]
    help: String,
    #[label]
    place: SourceSpan,
}

/// A line that is neither blank nor a comment.
struct Line<'t> {
    number: usize,
    range: Range<usize>,
    /// One of `>`, `=` and `!`, or the word before a `:`.
    key: &'t str,
    value: &'t str,
}

impl Line<'_> {
    fn fault(&self, message: &'static str, help: &str) -> Fault {
        Fault { message, help: help.to_owned(), place: self.range.clone().into() }
    }

    fn choice<T: Copy>(&self, values: &[(&str, T)]) -> Result<T, Fault> {
        named(values, self.value).ok_or_else(|| {
            let names: Vec<&str> = values.iter().map(|&(name, _)| name).collect();
            self.fault(
                "this setting has no such value",
                &format!("use one of {}", names.join(", ")),
            )
        })
    }
}

/// The paths in the file start from `folder`. `is_of_bytes` holds where the file is silent.
pub fn read(source: Source, folder: &Path, is_of_bytes: bool) -> Result<CaseFile, Report> {
    match cases(source.text(), folder, Reading { tree: TreeKind::Ast, is_of_bytes }) {
        Ok(cases) => Ok(CaseFile { source, cases }),
        Err(fault) => Err(Report::in_text(&fault, (&source).into())),
    }
}

fn cases(text: &str, folder: &Path, reading: Reading) -> Result<Vec<Case>, Fault> {
    let lines: Vec<Line<'_>> = lines(text);
    let mut defaults: (Setup, Reading) = (Setup::default(), reading);
    let mut cases: Vec<Case> = Vec::new();
    for group in lines.chunk_by(|_, next| next.key != "case") {
        match group {
            [head, body @ ..] if head.key == "case" => {
                cases.push(case(head, body, defaults.clone(), folder)?);
            }
            _ => group.iter().try_for_each(|line| set(line, &mut defaults, folder))?,
        }
    }
    if cases.is_empty() {
        let help: String = "start one with a line such as `case: a sum`".to_owned();
        return Err(Fault { message: "the file has no case", help, place: (0, 0).into() });
    }
    Ok(cases)
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let mut lines: Vec<Line<'_>> = Vec::new();
    let (mut start, mut number): (usize, usize) = (0, 1);
    while start < text.len() {
        let end: usize = text[start..].find(['\n', '\r']).map_or(text.len(), |at| start + at);
        let line: &str = text[start..end].trim_start();
        if !line.is_empty() && !line.starts_with('#') {
            let (key, value): (&str, &str) = match line.strip_prefix(['>', '=', '!']) {
                Some(rest) => (&line[..1], rest.strip_prefix(' ').unwrap_or(rest)),
                None => line.split_once(':').map_or(("", ""), |(k, v)| (k.trim(), v.trim())),
            };
            lines.push(Line { number, range: start..end, key, value });
        }
        (start, number) = (end + if text[end..].starts_with("\r\n") { 2 } else { 1 }, number + 1);
    }
    lines
}

fn set(
    line: &Line<'_>,
    (setup, reading): &mut (Setup, Reading),
    folder: &Path,
) -> Result<(), Fault> {
    match line.key {
        "grammar" | "with" | "start" if line.value.is_empty() => {
            return Err(line.fault("this setting has no value", "write one after the ':'"));
        }
        "grammar" => setup.grammar = folder.join(line.value),
        "with" if crate::companions::has(line.value) && !folder.join(line.value).is_file() => {
            setup.with.push(line.value.into());
        }
        "with" => setup.with.push(folder.join(line.value)),
        "start" => setup.start = Some(line.value.to_owned()),
        "notation" => setup.notation = Some(line.choice(&NOTATIONS)?),
        "scan" => setup.scan = Some(line.choice(&SCANS)?),
        "tree" => reading.tree = line.choice(&TREES)?,
        "bytes" => reading.is_of_bytes = line.choice(&SWITCH)?,
        key if is_input(key) || is_expectation(key) => {
            return Err(line.fault(
                "this line is out of place",
                "a case is a `case:` line, any settings, one input and one expectation, in that order",
            ));
        }
        _ => {
            return Err(line.fault(
                "a case file has no such line",
                "a line starts with #, >, =, !, or one of case:, text:, file:, grammar:, with:, \
                 start:, notation:, scan:, bytes: and tree:",
            ));
        }
    }
    Ok(())
}

fn case(
    head: &Line<'_>,
    mut body: &[Line<'_>],
    mut settings: (Setup, Reading),
    folder: &Path,
) -> Result<Case, Fault> {
    let own_settings: &[Line<'_>] = take(&mut body, |key| !is_input(key) && !is_expectation(key));
    let input_lines: &[Line<'_>] = take(&mut body, is_input);
    let expectation_lines: &[Line<'_>] = take(&mut body, is_expectation);
    own_settings.iter().try_for_each(|line| set(line, &mut settings, folder))?;
    if let [stray, ..] = body {
        set(stray, &mut settings, folder)?;
        return Err(stray.fault("this setting comes too late", "put it before the case's input"));
    }
    let (setup, reading): (Setup, Reading) = settings;
    if setup.grammar.as_os_str().is_empty() {
        let help: &str = "name it at the top of the file, as in `grammar: sum.bnf`";
        return Err(head.fault("this case has no grammar", help));
    }
    let Some(last_input) = input_lines.last() else {
        return Err(head.fault("this case has no input", "write it on lines that start with `> `"));
    };
    let expectation_at: Range<usize> = match (expectation_lines.first(), expectation_lines.last()) {
        (Some(first), Some(last)) => first.range.start..last.range.end,
        _ => last_input.range.end..last_input.range.end,
    };
    Ok(Case {
        name: head.value.to_owned(),
        line: head.number,
        setup,
        reading,
        input: input(input_lines, folder, reading.is_of_bytes)?,
        expectation: expectation(expectation_lines)?,
        expectation_at,
    })
}

fn input(lines: &[Line<'_>], folder: &Path, is_of_bytes: bool) -> Result<Input, Fault> {
    let as_read = |text: String| match is_of_bytes {
        true => encoding_rs::mem::decode_latin1(text.as_bytes()).into_owned(),
        false => text,
    };
    match lines {
        [line @ Line { key: "text", value, .. }] => {
            let text: String = serde_json::from_str(value).map_err(|_| {
                let help: &str = r#"write it as in `text: "a\r\n\u00ff"`"#;
                line.fault("this text is not a JSON string", help)
            })?;
            if is_of_bytes && text.chars().any(|c| u8::try_from(c).is_err()) {
                let help: &str = r"write each byte as in \u00ff, or give UTF-8 on a `>` line";
                return Err(line.fault("this text has a character that is no byte", help));
            }
            Ok(Input::Text(text))
        }
        [Line { key: "file", value, .. }] => Ok(Input::File(folder.join(value))),
        _ => joined(lines, ">").map(as_read).map(Input::Text).map_err(|line| {
            line.fault("this case has a second input", "start another case with a `case:` line")
        }),
    }
}

fn expectation(lines: &[Line<'_>]) -> Result<Option<Expectation>, Fault> {
    match lines {
        [] => Ok(None),
        [Line { key: "!", value, .. }] => Ok(Some(Expectation::Error(value.trim().to_owned()))),
        _ => joined(lines, "=").map(|tree| Some(Expectation::Tree(tree))).map_err(|line| {
            line.fault("this case has a second expectation", "keep either the tree or one error")
        }),
    }
}

/// The values of `lines`, if all have `key`; or else the line that begins something else.
fn joined<'l, 't>(lines: &'l [Line<'t>], key: &str) -> Result<String, &'l Line<'t>> {
    match lines.iter().position(|line| line.key != key) {
        Some(index) => Err(&lines[index.max(1)]),
        None => Ok(lines.iter().map(|line| line.value).collect::<Vec<&str>>().join("\n")),
    }
}

fn take<'l, 't>(lines: &mut &'l [Line<'t>], is_wanted: fn(&str) -> bool) -> &'l [Line<'t>] {
    let count: usize = lines.iter().take_while(|line| is_wanted(line.key)).count();
    lines.split_off(..count).unwrap_or_default()
}

fn is_input(key: &str) -> bool {
    matches!(key, ">" | "text" | "file")
}

fn is_expectation(key: &str) -> bool {
    matches!(key, "=" | "!")
}
