//! Inputs that are large, endless, or no text.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::{BINARY, Folder, ready, tailfold};

#[test]
fn bytes_are_taken_as_they_are_and_offsets_count_them() {
    let folder = Folder::new()
        .file("frame.abnf", "frame = %xFF %xFE body %x00\nbody = 1*%x01-FF\n")
        .file("good", b"\xFF\xFE\xE9a\0")
        .file("bad", b"\xFF\xFE\xE9a");
    let run = |args: &[&str]| folder.run(&[&["parse", "frame.abnf"], args].concat());
    let body = &run(&["good", "--bytes", "--format", "json"]).json()["tree"]["children"][1];
    assert_eq!([&body["start"], &body["end"]], [&json!(2), &json!(4)]);
    let error = &run(&["bad", "--bytes", "--format", "json"]).json()["errors"][0];
    assert_eq!([&error["start"], &error["fix"]["start"]], [&json!(4), &json!(4)]);
    for input in ["good", "bad"] {
        assert!(run(&[input]).failure(1).contains("--bytes"));
    }
    let text = tailfold(&["parse", &ready("json.ebnf"), "-e", "é"]).failure(1);
    assert!(!text.contains("--bytes"), "{text}");
}

#[test]
fn people_see_bytes_in_hex_and_json_keeps_characters() {
    let folder = Folder::new()
        .file("g.abnf", "frame = %xCA.FE body %x00\nbody = *%xE0-EF\n")
        .file("good", b"\xCA\xFE\xE9\0")
        .file("bad", b"\xCA\xFE\xE9\xFF\0")
        .file("long", [&b"\xCA\xFE"[..], &[0xE9; 298], b"\n\0"].concat());
    let run = |args: &[&str]| folder.run(&[&["parse", "g.abnf", "--bytes"], args].concat());
    let wanted = r"error[unexpected-character]: expected '\x00' or [\xE0-\xEF], found '\xFF', at offset 3 (0x3)
   ╭─[bad:1:4]
 1 │ \xCA\xFE\xE9\xFF\x00
   ·             ──┬─
   ·               ╰── expected '\x00' or [\xE0-\xEF]
   ╰────
  help: delete '\xFF'
";
    assert_eq!(run(&["bad"]).failure(1), wanted);
    let long = run(&["long"]).failure(1);
    assert!(long.contains(r"found '\x0A', at offset 300 (0x12C)"), "{long}");
    assert!(long.contains(&format!("│ ...{}\\x0A\n", r"\xE9".repeat(7))), "{long}");
    let error = &run(&["bad", "--format", "json"]).json()["errors"][0];
    assert!(error["message"].as_str().unwrap().ends_with("found 'ÿ'"), "{error}");

    let sexp = run(&["good", "--format", "sexp"]).success();
    assert_eq!(sexp.trim_end(), r"(frame '\xCA\xFE' (body '\xE9') '\x00')");
    for flag in [
        "--format=tree",
        "--format=dots",
        "--format=dot",
        "--format=svg",
        "--trace=tokens",
        "--trace=build",
        "--trace=leftmost",
        "--select=body",
    ] {
        let shown = run(&["good", flag]).success();
        assert!(shown.contains(r"\xE9") && !shown.contains(['é', 'Ê']), "{flag}: {shown}");
    }
}

#[test]
fn a_backslash_among_bytes_is_not_taken_for_an_escape() {
    let folder = Folder::new().file("g.ebnf", "s = 'a' | 'b' <string> ;");
    let report = folder.run(&["parse", "g.ebnf", "--bytes", "-e", r#""\n""#]).failure(1);
    assert!(report.contains(r#"found '"\n"'"#), "{report}");
}

#[test]
fn each_line_is_answered_before_the_next_has_come() {
    let folder = Folder::new();
    let mut command = folder.command(BINARY);
    command.args(["parse", &ready("arithmetic.bnf"), "--lines", "--format", "sexp"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, tree) in [("1\n", "1"), ("a + b\r", "(+ a b)"), ("\nc\n", "c")] {
        input.write_all(line.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), tree);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_cap_on_memory_errors_are_found_and_a_huge_tree_is_refused() {
    // Each item is 200 nodes of the derivation.
    let chain: String = (0..200).map(|n| format!("r{n} = r{} ;\n", n + 1)).collect();
    let items = "a".repeat(60_000);
    let folder = Folder::new()
        .file("g.ebnf", format!("s = {{ r0 }} '.' ;\n{chain}r200 = 'a' ;\n%skip ' '"))
        .file("whole", items.clone() + ".")
        .file("cut", items);
    let capped = |input: &str, tree: &str| {
        let script = "ulimit -v 150000 && exec \"$0\" parse g.ebnf $1 --tree $2 --format none";
        crate::support::Run::of(folder.command("sh").args(["-c", script, BINARY, input, tree]), b"")
    };
    assert!(capped("whole", "derivation").failure(2).starts_with("error[limit-memory]"));
    assert!(capped("cut", "derivation").failure(1).contains("insert '.'"));
    capped("whole", "ast").success();
}

#[test]
fn many_errors_on_one_line_each_have_their_column() {
    let folder = Folder::new().file("in", format!("[{}1]", "1,2,\"é\",4 5,6,7,".repeat(2000)));
    let reports =
        folder.run(&["parse", &ready("json.ebnf"), "in", "--max-errors", "9999"]).failure(1);
    let places: Vec<&str> = reports.lines().filter_map(|it| it.split("[in:1:").nth(1)).collect();
    assert_eq!(places, Vec::from_iter((0..2000).map(|n| format!("{}]", 12 + 16 * n))));
    assert!(reports.len() < 2000 * 600);
}

#[test]
fn flat_json_does_not_nest() {
    // serde_json, like jq, refuses to read a deep tree.
    let sum = vec!["1"; 500].join("+");
    let result =
        tailfold(&["parse", &ready("arithmetic.bnf"), "-e", &sum, "--format", "json-flat"]).json();
    assert_eq!(result["tree"].as_array().unwrap().len(), 999);
    let last =
        json!({"id": 998, "parent": 0, "kind": "number", "start": 998, "end": 999, "text": "1"});
    assert_eq!(result["tree"][998], last);
}

#[test]
fn a_long_leaf_fits_a_label_of_graphviz() {
    let string = format!("\"{}\"", "&".repeat(20_000));
    let graph =
        tailfold(&["parse", &ready("json.ebnf"), "-e", &string, "--format", "dot"]).success();
    assert!(graph.len() < 16_000 && graph.contains("..."), "{}", graph.len());
}

#[test]
fn bytes_are_suggested_just_if_they_get_further() {
    let folder = Folder::new().file("g.abnf", "a = %xC3 %xA9 %x20 / %xE9 %x80 / %xE8 %x21\n");
    let suggests =
        |text| folder.run(&["parse", "g.abnf", "-e", text]).failure(1).contains("--bytes");
    assert!(suggests("é "));
    assert!(!suggests("è?"));
}
