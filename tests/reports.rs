//! Every diagnostic code has a tiny example, a snapshot of its report, and a line in the docs.
//!
//! After a change of wording, run with `INSTA_UPDATE=always` and read the difference.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use miette::{GraphicalReportHandler, GraphicalTheme};
use nom::character::complete::{char, digit1, u8};
use nom::combinator::success;
use nom::{IResult, Parser};
use pretty_assertions::assert_eq;
use tailfold_core::{Grammar, Loader, Notation, Source, fold};

use crate::support::{BINARY, Folder, Run, root};

/// An example is `# CODE`, then any files as `-- NAME` and their lines, then `$ ARGUMENTS`.
/// In a file, `<E9>` stands for that byte and `<BOM>` for a byte-order mark. In the arguments, `␣`
/// stands for a space, and a first `NAME=value` sets the environment.
const EXAMPLES: &str = include_str!("reports/examples.txt");

fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    EXAMPLES.split("\n# ").skip(1).map(|example| example.trim_end().split_once('\n').unwrap())
}

/// The first report with `code` that the example prints.
fn report(code: &str, example: &str) -> String {
    let whole = format!("\n{example}");
    let (files, arguments) = whole.rsplit_once("\n$ ").unwrap();
    let folder = Folder::new();
    for file in files.split("\n-- ").skip(1) {
        let (name, text) = file.split_once('\n').unwrap_or((file, ""));
        let text = text.replace("<BOM>", "\u{feff}");
        folder.write(name, text.split("<E9>").map(str::as_bytes).collect::<Vec<_>>().join(&0xE9));
    }
    let arguments: Vec<String> = arguments.split(' ').map(|word| word.replace('␣', " ")).collect();
    let (settings, arguments) = arguments.split_at(usize::from(arguments[0].contains('=')));
    let mut command = folder.command(BINARY);
    command.envs(settings.iter().filter_map(|setting| setting.split_once('='))).args(arguments);
    let run = Run::of(&mut command, b"");
    let lines: Vec<&str> = run.stderr.lines().collect();
    let mut reports = lines.chunk_by(|_, next| next.starts_with(' '));
    match reports.find(|report| report[0].contains(&format!("[{code}]: "))) {
        Some(report) => report.join("\n"),
        None => panic!("the example does not raise {code}:\n{}{}", run.stdout, run.stderr),
    }
}

fn draw(problem: &dyn miette::Diagnostic) -> String {
    let mut drawn = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor());
    handler.render_report(&mut drawn, problem).unwrap();
    drawn
}

/// The reports that only the library gives, as miette draws them.
fn library_reports() -> Vec<(&'static str, String)> {
    let grammar = Grammar::new("sum = id '+' id ;").unwrap();
    let folded = |text: &'static str,
                  parser: &mut dyn FnMut(&str) -> IResult<&str, u8, fold::Error>| {
        let error = miette::Report::new(fold::parse_all(parser, text).unwrap_err());
        draw(error.with_source_code(text).as_ref())
    };
    let filtered = Loader::new(Source::new("grammar", "s = id ;")).filter(&[], |(), _| {});
    let filtered = filtered.load().unwrap();
    let first = |a, _, _| a;
    vec![
        (
            "unexpected-input",
            folded("1+x", &mut |i| fold::left(u8, char('+'), first).commit().parse(i)),
        ),
        ("invalid-value", folded("256", &mut |i| digit1.map_res(str::parse).parse(i))),
        ("no-progress", folded("1", &mut |i| fold::left(success(0), success('+'), first).parse(i))),
        (
            "not-associative",
            folded("1<2<3", &mut |i| fold::non_associative(u8, char('<'), first).parse(i)),
        ),
        ("codegen-embedding", draw(filtered.codegen_types().unwrap_err().first())),
        ("unwritable-notation", draw(grammar.draft().convert(Notation::Yacc).unwrap_err().first())),
    ]
}

#[test]
fn miette_marks_a_mistake_at_the_very_end() {
    let folded = fold::parse_all((char('é'), char('b')), "é").unwrap_err();
    let parsed = Grammar::new("s = 'é' id ;").unwrap().parse("é").unwrap_err();
    for report in [miette::Report::new(folded), miette::Report::new(parsed)] {
        let drawn = draw(report.with_source_code("é").as_ref());
        assert!(drawn.contains("╰── the input ends here"), "{drawn}");
    }
}

#[test]
fn each_report_reads_as_its_snapshot() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(root().join("tests/reports"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _bound = settings.bind_to_scope();
    let printed = examples().map(|(code, example)| (code, report(code, example)));
    for (code, report) in printed.chain(library_reports()) {
        assert!(report.lines().next().unwrap().contains(code), "{report}");
        insta::assert_snapshot!(code, report);
    }
}

/// The codes in the `#[diagnostic]` attributes under `folder`.
fn declared(folder: &Path) -> BTreeSet<String> {
    let mut codes = BTreeSet::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            codes.extend(declared(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source: String = fs::read_to_string(&path).unwrap().split_whitespace().collect();
            let after = source.split("#[diagnostic(code(\"").skip(1);
            codes.extend(after.map(|rest| rest.split('"').next().unwrap().to_owned()));
        }
    }
    codes
}

#[test]
fn the_sources_the_docs_and_the_snapshots_have_the_same_codes() {
    let library: BTreeSet<String> =
        library_reports().iter().map(|(code, _)| code.to_string()).collect();
    // The combinators' error type picks its codes at run time, so only their reports show them.
    let mut sources = library.clone();
    for folder in ["crates/core/src", "crates/cli/src"] {
        sources.extend(declared(&root().join(folder)));
    }

    let page = fs::read_to_string(root().join("docs/reports.md")).unwrap();
    let rows = page.split_once("## Codes").unwrap().1.split("\n| `").skip(1);
    let documented = rows.map(|row| row.split('`').next().unwrap().to_owned()).collect();
    assert_eq!(sources, documented, "docs/reports.md");

    // No input is known to raise the one, and the other takes a cap on memory.
    assert!(sources.remove("internal-error") && sources.remove("limit-memory"));
    let exemplified = examples().map(|(code, _)| code.to_owned()).chain(library).collect();
    assert_eq!(sources, exemplified, "tests/reports/examples.txt");

    let names = fs::read_dir(root().join("tests/reports")).unwrap().map(|e| e.unwrap().file_name());
    let snapped = names.filter_map(|name| Some(name.to_str()?.strip_suffix(".snap")?.to_owned()));
    assert_eq!(sources, snapped.collect(), "the snapshots");
}
