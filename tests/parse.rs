//! `tailfold parse`, and what all commands share.

use std::io::Read;
use std::process::Stdio;

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::{BINARY, Folder, Run, tailfold};

pub const SUM: &str = "E -> E + T | T\nT -> id | ( E )\n";

pub fn folder() -> Folder {
    Folder::new().file("sum.bnf", SUM)
}

fn parse_in(folder: &Folder, args: &[&str]) -> Run {
    folder.run(&[&["parse", "sum.bnf"], args].concat())
}

pub fn parse(args: &[&str]) -> Run {
    parse_in(&folder(), args)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn prints_each_tree_format_and_trace() {
    for (flags, wanted) in [
        ("--tree ast", "+\n├── +\n│   ├── a\n│   └── b\n└── c\n"),
        ("--format sexp", "(+ (+ a b) c)\n"),
        ("--format dots", "+\n.+\n..a\n..b\n.c\n"),
        ("--format sexp --tree derivation", "(E (E (E (T a)) + (T b)) + (T c))\n"),
        ("--format none", ""),
        ("--tree none", ""),
        ("--trace build", "a 0\nb 0\n+ 2\nc 0\n+ 2\n"),
        ("--trace top-down", "E -> E '+' T\nE -> E '+' T\nE -> T\nT -> id\nT -> id\nT -> id\n"),
        ("--trace bottom-up", "T -> id\nE -> T\nT -> id\nE -> E '+' T\nT -> id\nE -> E '+' T\n"),
    ] {
        let args: Vec<&str> = flags.split(' ').chain(["-e", "a + b + c"]).collect();
        assert_eq!(parse(&args).success(), wanted, "{flags}");
    }
}

#[test]
fn json_has_a_line_for_each_input_and_leaves_standard_error_alone() {
    let folder = folder().file("a", "a+b").file("b", "é\n b").file("c", b"a+\xE9");
    let run = parse_in(&folder, &["a", "b", "c", "--format", "json"]);
    let [a, b, c] = &run.json_lines()[..] else { panic!("{run:?}") };
    let leaf = |at: usize, text| json!({"kind": "id", "start": at, "end": at + 1, "text": text});
    let tree = json!({"kind": "+", "start": 0, "end": 3, "children": [leaf(0, "a"), leaf(2, "b")]});
    assert_eq!(a, &json!({"input": "a", "ok": true, "errors": [], "tree": tree}));
    let error = &b["errors"][0];
    let place = ["start", "end", "line", "column"].map(|key| error[key].as_u64().unwrap());
    assert_eq!((place, &error["expected"]), ([4, 5, 2, 2], &json!(["'+'", "end of input"])));
    assert_eq!([&b["ok"], &c["ok"]], [false, false]);
    assert_eq!([&c["errors"][0]["code"], &c["tree"]], [&json!("encoding"), &json!(null)]);
    assert_eq!(run.failure(1), "");
}

#[test]
fn a_rejected_input_prints_its_repaired_tree_only_on_request() {
    assert_eq!(parse(&["-e", "a +", "--format", "sexp"]).stdout, "");
    let run = parse(&["-e", "a +", "--format", "sexp", "--repaired"]);
    assert_eq!((run.status, run.stdout.as_str()), (1, "(+ a <missing id>)\n"));
    let tree = &parse(&["-e", "a +", "--format", "json"]).json()["tree"];
    assert_eq!(tree["children"][1]["missing"], true);
}

#[test]
fn max_errors_bounds_the_reports() {
    let text = "a + + b + c + d + e + ".repeat(30) + "f";
    let count = |more: &[&str]| {
        parse(&[&["-e", &text, "--reports", "line"], more].concat()).failure(1).lines().count()
    };
    assert_eq!((count(&[]), count(&["--max-errors", "2"])), (20, 2));
}

#[test]
fn a_grammar_with_many_faults_or_warnings_does_not_flood_the_screen() {
    let names: Vec<String> = (0..50).map(|n| format!("hole{n}")).collect();
    let folder = Folder::new().file("g.ebnf", format!("s = 'a' ;\nt = {} ;", names.join(" ")));
    let run = folder.run(&["parse", "g.ebnf", "-e", "a"]);
    assert_eq!((run.status, run.stderr.lines().count()), (0, 4), "{run:?}");
    let run = folder.run(&["parse", "g.ebnf", "-e", "a", "--start", "t", "--reports", "line"]);
    assert!(run.stderr.contains("30 more not shown"), "{run:?}");
    assert_eq!(run.failure(2).lines().count(), 21);
}

#[test]
fn the_worst_status_holds_and_the_other_inputs_are_still_parsed() {
    let folder = folder().file("good", "a").file("bad", "+");
    assert_eq!(parse_in(&folder, &["bad", "good"]).status, 1);
    let run = parse_in(&folder, &["gone", "bad", "good"]);
    assert_eq!(run.stdout, "==> good <==\na\n");
    assert!(run.failure(2).starts_with("error[unreadable-file]: cannot read gone"));
    let run = parse_in(&folder, &["gone", "good", "--format", "json"]);
    let verdicts: Vec<_> = run.json_lines().iter().map(|line| line["ok"].clone()).collect();
    assert_eq!((run.status, verdicts), (2, vec![json!(false), json!(true)]));
}

#[test]
fn many_inputs_of_uneven_size_print_in_order() {
    let folder = folder();
    let names: Vec<String> = (0..100).map(|n| format!("n{n}")).collect();
    let terms = |n: usize| if n.is_multiple_of(30) { 20_000 } else { 1 };
    for (n, name) in names.iter().enumerate() {
        folder.write(name, vec![name.as_str(); terms(n)].join("+"));
    }
    let args: Vec<&str> = names.iter().map(String::as_str).chain(["--format", "sexp"]).collect();
    let printed = parse_in(&folder, &args).success();
    let counts = printed.lines().zip(&names).map(|(line, name)| line.matches(name).count());
    assert_eq!(counts.collect::<Vec<_>>(), (0..100).map(terms).collect::<Vec<_>>());
}

#[test]
fn lines_keep_their_numbers_and_a_bad_one_spoils_no_other() {
    let text = [&b"a\r\n".repeat(20_000)[..], b"a b\n\xFF\n\nz"].concat();
    let folder = folder().file("in", text);
    let run = parse_in(&folder, &["in", "--lines", "--format", "sexp", "--reports", "line"]);
    assert!(run.stdout == "a\n".repeat(20_000) + "z\n");
    let places: Vec<&str> = run.stderr.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(places, ["in:20001:3:", "in:20002:1:", "in:20003:1:"]);

    assert!(parse(&["-e", "a\n\n", "--lines"]).failure(1).contains("a blank line is an input"));

    let lines = folder.pipe(&["parse", "sum.bnf", "--lines", "--format", "json"], "a\n+\n");
    let [_, second] = &lines.json_lines()[..] else { panic!("{lines:?}") };
    assert_eq!([&second["line"], &second["errors"][0]["line"]], [2, 2]);
}

#[test]
fn reads_grammars_and_inputs_as_people_save_them() {
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| text.replace('\n', "\r\n").into_bytes(),
    ];
    let plain = folder().pipe(&["parse", "sum.bnf", "--format", "json"], "é + b\n").success();
    for form in forms {
        let folder = Folder::new().file("sum.bnf", form(SUM));
        let run = folder.pipe(&["parse", "sum.bnf", "-", "--format", "json"], form("é + b\n"));
        assert_eq!(run.success(), plain);
    }
}

#[test]
fn another_encoding_must_be_named() {
    let folder = Folder::new()
        .file("sum.bnf", "S → é id\n")
        .file("legacy.bnf", b"S -> \xE9 id\n")
        .file("legacy", b"\xE9 \x9Cuf")
        .file("wide", utf16("x y", u16::to_le_bytes));
    assert!(parse_in(&folder, &["legacy"]).failure(1).contains("--encoding windows-1252"));
    assert!(parse_in(&folder, &["wide"]).failure(1).contains("--encoding utf-16le"));
    assert!(folder.run(&["parse", "legacy.bnf", "legacy"]).failure(2).contains("--encoding"));
    for grammar in ["sum.bnf", "legacy.bnf"] {
        let run = folder.run(&["parse", grammar, "legacy", "--encoding", "windows-1252"]);
        assert!(run.success().contains("œuf"));
    }
}

#[test]
fn a_limit_is_no_verdict_and_names_its_flag() {
    let folder = folder().file("in", "(".repeat(2000) + "a" + &")".repeat(2000));
    for flag in ["--max-size", "--max-depth", "--max-grammar-size"] {
        assert!(parse_in(&folder, &["in", flag, "10"]).failure(2).contains(flag), "{flag}");
        assert_eq!(parse_in(&folder, &["in", flag, "1M"]).success(), "a\n");
    }
    let piped = folder.pipe(&["parse", "sum.bnf", "--max-size", "3"], "a + b");
    assert!(piped.failure(2).contains("--max-size"));
}

#[test]
fn flags_that_cannot_work_together_are_refused() {
    for args in [
        &["-", "-"][..],
        &["--with", "-"],
        &["-e", "a", "-e", "b", "--format", "svg"],
        &["-e", "a", "--trace", "build", "--tree", "none"],
        &["-e", "a", "--trace", "build", "--format", "json"],
        &["-e", "a", "--encoding", "klingon"],
    ] {
        assert!(parse(args).failure(2).starts_with("error"), "{args:?}");
    }
}

#[test]
fn stats_count_bytes_and_nodes() {
    let run = parse(&["-e", "a + b", "--format", "none", "--stats"]);
    assert!(run.stderr.contains("bytes: 5\nnodes: 3\ntime: "), "{run:?}");
}

#[test]
fn reports_are_ascii_where_the_locale_is() {
    let folder = folder();
    let mut command = folder.command(BINARY);
    let report = Run::of(command.args(["parse", "sum.bnf"]).env("LC_ALL", "C"), b"a b").failure(1);
    assert!(report.is_ascii() && !report.contains('\x1b'), "{report}");
    assert!(report.contains("<stdin>:1:3"), "{report}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = folder().file("in", vec!["a"; 50_000].join("+"));
    for inputs in [&["in"][..], &["in"; 40]] {
        let mut command = folder.command(BINARY);
        command.args(["parse", "sum.bnf", "--format", "json"]).args(inputs);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}

#[test]
fn a_closed_pipe_changes_no_verdict() {
    let cases = format!("grammar: sum.bnf\n{}", "case: wrong\n> a\n= b\n".repeat(5000));
    let lines = format!("a +\n{}", "a + b\n".repeat(50_000));
    let folder = folder().file("sum.cases", cases).file("in", lines);
    let parse = ["parse", "sum.bnf", "in", "--lines", "--format", "json"];
    for args in [&parse[..], &["test", "sum.cases"]] {
        let mut child = folder.command(BINARY).args(args).stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1), "{args:?}");
    }
}

/// Checks that each format prints all `nodes`, in space that is linear in them.
fn prints_in_every_format(text: String, tree: &str, nodes: usize) {
    let folder = folder().file("in", text);
    for format in ["tree", "sexp", "dots", "json", "dot", "svg"] {
        let printed = parse_in(&folder, &["in", "--tree", tree, "--format", format]).success();
        let count = |mark: char| printed.matches(mark).count();
        let shown = match format {
            "sexp" => count(' ') + 1,
            "json" => count('{'),
            "dot" => count('['),
            "svg" => count('\n'),
            _ => printed.lines().count(),
        };
        assert!((nodes..nodes + 5).contains(&shown), "{format}: {shown}");
        assert!(printed.len() < 200 * nodes, "{format}: {}", printed.len());
    }
}

#[test]
fn a_chain_of_a_million_terms_prints() {
    prints_in_every_format(vec!["a"; 1_000_000].join("+"), "ast", 1_999_999);
}

#[test]
fn a_nesting_of_200_000_prints() {
    let text = "(".repeat(200_000) + "a" + &")".repeat(200_000);
    prints_in_every_format(text, "derivation", 800_003);
}

#[test]
fn every_command_has_help_with_an_example_a_manual_page_and_completions() {
    let listing = tailfold(&["--help"]).success();
    let listed = listing.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.len() > 10, "{listing}");
    let script = tailfold(&["completions", "fish"]).success();
    for command in commands.into_iter().filter(|command| *command != "help") {
        let help = tailfold(&[command, "--help"]).success();
        let row = listing.lines().find(|line| line.trim_start().starts_with(command)).unwrap();
        assert!(row.ends_with(help.lines().next().unwrap()), "{help}");
        let examples = help.split("Example").nth(1).unwrap_or_default();
        assert!(examples.contains(&format!("tailfold {command}")), "{help}");
        assert!(tailfold(&["man", command]).success().contains(&format!(".TH tailfold-{command}")));
        assert!(script.contains(&format!("-a \"{command}\"")), "{command}");
    }
    assert_eq!(
        tailfold(&["--version"]).success().trim(),
        concat!("tailfold ", env!("CARGO_PKG_VERSION"))
    );
}

fn ambiguous(args: &[&str]) -> Run {
    let folder = Folder::new().file("g.bnf", "E -> E + E | A | B\nA -> id\nB -> num | x\n");
    folder.run(&[&["parse", "g.bnf"], args].concat())
}

#[test]
fn all_trees_prints_in_each_format() {
    let print = |format| ambiguous(&["-e", "a+b+c", "--all-trees", "--format", format]);
    assert_eq!(print("sexp").success(), "(+ (+ a b) c)\n(+ a (+ b c))\n");
    assert!(print("tree").success().contains("└── c\n==> <text>, tree 2 <==\n+"));
    assert_eq!(print("dot").success().matches("digraph").count(), 2);
    let picture = print("svg").success();
    assert_eq!(picture.matches("<g transform=").count(), 2);
    assert!(picture.ends_with("</svg>\n</g>\n</svg>\n"), "{picture}");

    let line = ambiguous(&["-e", "a+b+c+d", "--all-trees=2", "--format", "json"]).json();
    assert_eq!((&line["trees"][0], line["trees"].as_array().unwrap().len()), (&line["tree"], 2));
    assert_eq!(line["more"], json!({"at_least": 3, "at_most": 3}));
    ambiguous(&["-e", "a+", "--all-trees"]).failure(1);
}

#[test]
fn one_note_in_a_run_says_that_a_short_input_is_ambiguous() {
    let notes = |args: &[&str]| ambiguous(args).stderr.matches("--all-trees").count();
    assert_eq!(notes(&["-e", "a+b", "-e", "a+b+c", "-e", "b+c+d"]), 1);
    assert_eq!(notes(&["-e", "a+b"]), 0);
    assert_eq!(notes(&["-e", "a+b+c", "--tree", "none"]), 0);
    assert_eq!(notes(&["-e", &format!("a+b+{}", "c".repeat(1024))]), 0);

    let folder = Folder::new().file("g.bnf", "S -> A | B\nA -> id\nB -> id\n");
    let note = folder.run(&["parse", "g.bnf", "-e", "x"]).stderr;
    assert!(note.contains("--all-trees --tree derivation prints"), "{note}");
}

#[test]
fn a_warning_on_one_line_names_the_word_that_was_guessed_at() {
    let folder = Folder::new().file("g.bnf", "bexpr -> id | ( expr )\n");
    let stderr = folder.run(&["parse", "g.bnf", "-e", "a"]).stderr;
    assert!(stderr.starts_with("g.bnf:1:17: warning: `expr`: no rule has"), "{stderr}");
}

#[test]
fn a_repair_tells_a_token_from_its_twin_at_the_error() {
    let folder =
        Folder::new().file("g.abnf", "a = \"//\" *DIGIT \"b\" / \"/\" *DIGIT \"/\" *DIGIT\n");
    let stderr = folder.run(&["parse", "g.abnf", "-e", "//12/34"]).failure(1);
    assert!(stderr.contains("help: delete the earlier '/'"), "{stderr}");
}

#[test]
fn a_textbook_drawing_has_a_leaf_for_an_empty_production() {
    let folder = Folder::new().file("g.bnf", "S -> A x A\nA -> y | ε\n");
    let drawn = |format| folder.run(&["parse", "g.bnf", "-e", "x y", "--format", format]).success();
    assert_eq!(drawn("textbook"), "S\n├── A\n│   └── ε\n├── x\n└── A\n    └── y\n");
    assert!(!drawn("tree").contains('ε'));
}

#[test]
fn an_output_file_is_written_whole_or_not_at_all() {
    let folder = folder().file("in.txt", "a + b");
    let to_file = |args: &[&str]| parse_in(&folder, &[&["-o", "out"], args].concat());
    assert_eq!(to_file(&["in.txt", "--format", "sexp"]).success(), "");
    assert_eq!(folder.read("out"), "(+ a b)\n");
    to_file(&["-e", "a +"]).failure(1);
    to_file(&["in.txt", "missing.txt"]).failure(2);
    assert_eq!(folder.read("out"), "(+ a b)\n");
    to_file(&["-e", "a +", "--format", "json"]).failure(1);
    assert!(folder.read("out").contains("unexpected-end"));
    assert!(parse_in(&folder, &["in.txt", "-o", "in.txt"]).failure(2).contains("reads it"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn a_report_is_the_same_under_each_tree_and_offers_no_skipping_under_abnf() {
    let rules = "s = \"[\" (1*4HEXDIG / 1*DIGIT \".\") \"]\"\n";
    let folder = Folder::new().file("g.abnf", rules);
    let report =
        |text, tree| folder.run(&["parse", "g.abnf", "-e", text, "--tree", tree]).failure(1);
    assert_eq!(report("[1/", "derivation"), report("[1/", "ast"));
    let blank = report("[1 2]", "ast");
    assert!(blank.contains("delete the white space") && !blank.contains("--scan"), "{blank}");
}

#[test]
fn a_token_that_is_spelled_by_its_name_gets_an_explanation() {
    let folder = Folder::new().file("g.bnf", "E → E + num | num\n");
    let report = folder.run(&["parse", "g.bnf", "-e", "1 + num"]).failure(1);
    assert!(
        report.contains("num is the name of a kind of token; write one, such as 0"),
        "{report}"
    );
}

#[test]
fn a_file_with_a_sentence_on_each_line_gets_a_hint() {
    let folder = Folder::new().file("g.abnf", "s = 1*DIGIT\n");
    let has_hint = |text| folder.pipe(&["parse", "g.abnf"], text).failure(1).contains("--lines");
    assert!(has_hint("12\n34\nx\n") && has_hint("12\r\n34"));
    assert!(!has_hint("1x\n34\n"));
}

#[test]
fn each_place_that_a_repair_changes_on_another_line_has_a_label() {
    let rules = "s = ('let' e ';' | 'keep' e ';')* ; e = id | id '(' e ')' ;";
    let report = Folder::new()
        .file("g.ebnf", rules)
        .pipe(&["parse", "g.ebnf"], "let f(a;\nkep b;\n")
        .failure(1);
    assert!(report.contains("this may be 'keep'"), "{report}");
}
