//! Documents under a grammar.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::client::{Client, position, range};
use super::{GRAMMAR, client};
use crate::support::Folder;

const PROGRAM: &str = "{ two\n  lines }\nfun outer()\n  fun inner()\n    let a = 1 + 2;\n  end\nend\nlet b = \"x\";\n";

#[test]
fn an_error_has_its_labels_and_its_fix() {
    let mut client = client();
    let [error] =
        &client.open("a", "let a = (1 + 2;\nlet b = 1;\n").as_array().unwrap().clone()[..]
    else {
        panic!()
    };
    assert_eq!(error["relatedInformation"][0]["location"]["range"], range([0, 8, 0, 9]));
    let at = |line| json!({"range": range([line, 0, line, 0]), "context": {"diagnostics": []}});
    let action = &client.ask("codeAction", "a", at(0))[0];
    assert_eq!([&action["title"], &action["kind"]], ["insert ')'", "quickfix"]);
    assert_eq!(
        action["edit"]["changes"][client.uri("a")],
        json!([{"range": range([0, 14, 0, 14]), "newText": ")"}])
    );
    assert_eq!(client.ask("codeAction", "a", at(1)), json!([]));
}

#[test]
fn completion_offers_just_what_can_stand_there() {
    let mut client = client();
    client.open("a", "let total = = 1; # note\nwhile total do\n  whle\n  let b = \"a b\" + \nend");
    assert_eq!(client.labels("a", 0, 0), ["fun", "let", "while"]);
    assert_eq!(client.labels("a", 1, 12), ["+", "do"]);
    assert_eq!(client.labels("a", 2, 4), ["end", "fun", "let", "while"]);
    assert_eq!(client.labels("a", 3, 18), ["(", "nil", "b", "total", "whle"]);
    for (line, column) in [(0, 21), (0, 23), (3, 13)] {
        assert_eq!(client.labels("a", line, column), [""; 0], "{line}:{column}");
    }
    let within = client.ask("completion", "a", json!({"position": position(2, 4)}));
    assert_eq!(within[0]["textEdit"]["range"], range([2, 2, 2, 4]));
}

#[test]
fn completion_follows_layout_and_works_on_characters() {
    let layout = "s = { t } ; t = 'if' id ':' NEWLINE INDENT { t | 'pass' NEWLINE } DEDENT ;\n%layout NEWLINE INDENT DEDENT";
    let mut client = Client::start(Folder::new().file("g.ebnf", layout), &["g.ebnf"]);
    client.open("a", "if a:\n  pass\n  \n");
    assert_eq!(
        [client.labels("a", 2, 2), client.labels("a", 3, 0)],
        [vec!["if", "pass"], vec!["if"]]
    );

    let values = "value = true / \"[\" value \"]\" / number\ntrue = %s\"true\"\nnumber = 1*DIGIT\n";
    let mut client = Client::start(Folder::new().file("g.abnf", values), &["g.abnf"]);
    client.open("a", "[true]");
    assert_eq!(client.labels("a", 0, 3), ["[", "true"]);
    let data = &client.ask("semanticTokens/full", "a", json!({}))["data"];
    assert_eq!(data, &json!([0, 0, 1, 1, 0, 0, 1, 4, 0, 0, 0, 4, 1, 1, 0]));
}

#[test]
fn tokens_are_coloured_line_by_line() {
    let mut client = client();
    client.open("a", "{ é\r\n} let a = \"😀\" + 12 # c");
    let data = client.ask("semanticTokens/full", "a", json!({}))["data"].clone();
    let wanted = [
        [0, 0, 3, 4],
        [1, 0, 1, 4],
        [0, 2, 3, 0],
        [0, 6, 1, 1],
        [0, 2, 4, 2],
        [0, 5, 1, 1],
        [0, 2, 2, 3],
        [0, 3, 3, 4],
    ];
    assert_eq!(data, Value::from_iter(wanted.iter().flat_map(|it| it.iter().copied().chain([0]))));
}

#[test]
fn the_tree_gives_folds_selections_and_an_outline() {
    let mut client = client();
    client.open("a", PROGRAM);
    assert_eq!(
        client.ask("foldingRange", "a", json!({})),
        json!([{"startLine": 0, "endLine": 1, "kind": "comment"}, {"startLine": 2, "endLine": 6}, {"startLine": 3, "endLine": 5}])
    );
    let selection = &client.ask("selectionRange", "a", json!({"positions": [position(4, 16)]}))[0];
    assert_eq!(selection["range"], range([4, 16, 4, 17]));
    assert_eq!(selection["parent"]["range"], range([4, 12, 4, 17]));
    let outline = client.ask("documentSymbol", "a", json!({}));
    assert_eq!([&outline[0]["name"], &outline[0]["children"][0]["name"]], ["outer", "inner"]);
    assert_eq!(outline[0]["range"], range([2, 0, 6, 3]));
}

#[test]
fn a_deep_document_gets_replies_that_nest_little() {
    let mut client = client();
    client.open("a", &("fun f()\n".repeat(5000) + &"end\n".repeat(5000)));
    assert!(
        client.ask("selectionRange", "a", json!({"positions": [position(4999, 0)]})).is_array()
    );
    assert!(client.ask("documentSymbol", "a", json!({})).is_array());
}

#[test]
fn a_changed_grammar_is_loaded_and_a_broken_one_is_not() {
    let mut client = client();
    assert_eq!(client.open("a", "set a = 1;").as_array().unwrap().len(), 1);
    client.folder.write("new", GRAMMAR.replace("'let'", "('let' | 'set')"));
    std::fs::rename(client.folder.path().join("new"), client.folder.path().join("g.ebnf")).unwrap();
    assert_eq!(client.diagnostics("a"), json!([]));
    client.folder.write("new", "%outline nothing");
    std::fs::rename(client.folder.path().join("new"), client.folder.path().join("g.with")).unwrap();
    let said = client.wait(|it| it["method"] == "window/showMessage");
    assert!(said["params"]["message"].as_str().unwrap().contains("g.with:1:10"), "{said}");
    assert_eq!(client.open("b", "set b = 2;"), json!([]));
}
