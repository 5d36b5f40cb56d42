use std::sync::Arc;

use pretty_assertions::assert_eq;

use super::Format;
use crate::tree::kinds::Class;
use crate::tree::{Builder, Kinds, Tree};

/// The left fold of `text`, in which every other byte is an operand.
fn chain(text: &str) -> Tree<'_> {
    let mut kinds = Kinds::new(["id", "+"]);
    kinds.0[1].production = Some("E -> E '+' id".into());
    let mut builder = Builder::default();
    let mark = builder.mark(0);
    builder.leaf(0, 0, 1);
    for start in (2..text.len() as u32).step_by(2) {
        builder.leaf(0, start, start + 1);
        builder.node(1, mark, start + 1);
    }
    builder.finish(text, Arc::new(kinds), 1)
}

/// A leaf of the kind `t` for all of `text`.
fn leaf(text: &str, class: Class) -> Tree<'_> {
    let mut kinds = Kinds::new(["t"]);
    kinds.0[0].class = class;
    let mut builder = Builder::default();
    builder.leaf(0, 0, text.len() as u32);
    builder.finish(text, Arc::new(kinds), 0)
}

fn show(tree: &Tree<'_>, format: Format) -> String {
    tree.root().display(format).to_string()
}

#[test]
fn prints_a_chain_in_each_format() {
    let tree = chain("a+b+c");
    assert_eq!(tree.to_string(), "(+ (+ a b) c)");
    assert_eq!(show(&tree, Format::Tree), "+\n├── +\n│   ├── a\n│   └── b\n└── c");
    assert_eq!(show(&tree, Format::Dots), "+\n.+\n..a\n..b\n.c");
    assert_eq!(show(&tree, Format::Build), "a 0\nb 0\n+ 2\nc 0\n+ 2");
    assert_eq!(show(&tree, Format::TopDown), "E -> E '+' id\nE -> E '+' id");
    assert!(show(&tree, Format::Dot).contains("n4 [label=\"c\", shape=box];\n  n0 -> n4;\n}"));
}

#[test]
fn prints_a_subtree_without_its_siblings() {
    let tree = chain("a+b+c");
    let left = tree.root().children().next().unwrap();
    assert_eq!(left.display(Format::Tree).to_string(), "+\n├── a\n└── b");
    assert_eq!(
        left.display(Format::Json).to_string(),
        r#"{"kind": "+", "start": 0, "end": 3, "children": [{"kind": "id", "start": 0, "end": 1, "text": "a"}, {"kind": "id", "start": 2, "end": 3, "text": "b"}]}"#
    );
}

#[test]
fn quotes_an_atom_only_where_it_could_be_misread() {
    for (text, atom) in [
        ("naïve", "naïve"),
        ("E'", "E'"),
        (r#""a (b) \" c""#, r#""a (b) \" c""#),
        (r#""a" "b""#, r#"'"a" "b"'"#),
        (r#""a\""#, r#"'"a\\"'"#),
        ("(", "'('"),
        ("a\u{a0}b", "'a\u{a0}b'"),
        ("'a'", r"'\'a\''"),
        ("\"\x1b[0m\n\"", r#"'"\u{1b}[0m\n"'"#),
    ] {
        assert_eq!(leaf(text, Class::Plain).to_string(), atom);
    }
}

#[test]
fn text_stays_text() {
    let tree = leaf("<a>&\"\\\x07\u{2028}—", Class::Plain);
    assert!(show(&tree, Format::Json).ends_with(r#""text": "<a>&\"\\\u0007\u2028—"}"#));
    assert_eq!(show(&tree, Format::Tree), r#"'<a>&"\\\u{7}\u{2028}—'"#);
    assert!(show(&tree, Format::Dot).contains(r#"label="'<a>&amp;\"\\\\\\u{7}\\u{2028}—'""#));
    assert!(show(&tree, Format::Svg).contains(r#">'&lt;a&gt;&amp;"\\\u{7}\u{2028}—'</text>"#));
    assert_eq!(show(&leaf("..", Class::Plain), Format::Dots), "\"..\"");
}

#[test]
fn says_why_a_leaf_is_empty() {
    assert_eq!(leaf("", Class::Plain).to_string(), "<missing t>");
    assert_eq!(leaf("", Class::End).to_string(), "<t>");
    assert!(show(&leaf("", Class::Plain), Format::Json).ends_with(r#""", "missing": true}"#));
    assert!(!show(&leaf("", Class::End), Format::Json).contains("missing"));
}

#[test]
fn a_rule_shares_its_line_with_its_characters() {
    let mut kinds = Kinds::new(["uri", "scheme", "text", "host", "path"]);
    (kinds.0[2].class, kinds.0[3].class) = (Class::Text, Class::Lexeme);
    let mut builder = Builder::default();
    let mark = builder.mark(0);
    builder.leaf(2, 0, 4);
    builder.node(1, mark, 4);
    builder.leaf(2, 4, 7);
    builder.leaf(3, 7, 8);
    builder.node(4, builder.mark(8), 8);
    let tree = builder.finish("http://a", Arc::new(kinds), 0);
    let drawn = "uri\n├── scheme \"http\"\n├── \"://\"\n├── host \"a\"\n└── path";
    assert_eq!(show(&tree, Format::Tree), drawn);
    assert_eq!(tree.to_string(), "(uri (scheme http) :// a (path))");
}

#[test]
fn a_parent_stands_midway_over_its_children() {
    let svg = show(&chain("a+b+c"), Format::Svg);
    let centres: Vec<&str> =
        svg.split("<text x=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(centres, ["68", "41", "23", "59", "95"]);
}

#[test]
fn a_deep_tree_needs_no_stack_and_prints_in_linear_space() {
    const TERMS: usize = 20_000;
    let check = || {
        let text = vec!["a"; TERMS].join("+");
        let tree = chain(&text);
        let dots = show(&tree, Format::Dots);
        assert!(dots.contains(&format!("\n{}+\n[101] +\n", ".".repeat(100))));
        assert!(show(&tree, Format::Tree).contains("\n[19999] a\n[19999] a\n[19998] a\n"));
        for format in [Format::Tree, Format::Sexp, Format::Json, Format::Dot, Format::Svg] {
            assert!(show(&tree, format).len() < 400 * TERMS, "{format:?}");
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(check).unwrap().join().unwrap();
}
