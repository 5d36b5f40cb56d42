//! Typed views, as a program meets them.

use pretty_assertions::assert_eq;

macro_rules! views {
    ($($name:ident = $file:literal),*) => {
        $(mod $name { include!(concat!(env!("OUT_DIR"), "/", $file)); })*
    };
}

views!(lang = "lang.rs", names = "names.rs", address = "address.rs", calls = "Calls.rs");

fn eval(sum: lang::Sum) -> u64 {
    match sum {
        lang::Sum::Add(it) => eval(it.left()) + it.right().text().parse::<u64>().unwrap(),
        lang::Sum::Single(it) => it.number().text().parse().unwrap(),
    }
}

fn run(parsed: &lang::Parsed) -> Vec<String> {
    let line = |stmt| match stmt {
        lang::Stmt::Let(it) => {
            format!("{} {:?} {}", it.name().text(), it.of().map(|of| of.text()), eval(it.value()))
        }
        lang::Stmt::Print(it) => it.args().map(eval).sum::<u64>().to_string(),
    };
    parsed.root().items().map(line).collect()
}

#[test]
fn labels_are_variants_and_fields_are_accessors() {
    let text = "let a: T = 1 + 2; print 3, 4 + 5; let b = 6;";
    let lines = ["a Some(\"T\") 3", "12", "b None 6"];
    assert_eq!(run(&lang::parse(text).unwrap()), lines);
    assert_eq!(run(&lang::parse_with_trivia(text).unwrap()), lines);
}

#[test]
fn the_grammar_is_at_hand() {
    let mut parser = lang::grammar().unwrap().parser(tailfold_core::TreeKind::None);
    assert_eq!(parser.completions("", 0).unwrap().literals, ["let", "print"]);
}

#[test]
fn a_tree_can_leave_its_text_and_its_thread() {
    let parsed = lang::parse(&String::from("print 1 + 2;")).unwrap().into_owned();
    assert_eq!(std::thread::spawn(move || run(&parsed)).join().unwrap(), ["3"]);
}

#[test]
fn errors_bring_their_source() {
    let text = "let a = ;\nprint 1";
    let error = lang::parse(text).unwrap_err();
    let places =
        error.diagnostics().iter().map(|it| (it.position().line, it.file().unwrap().text()));
    assert_eq!(places.collect::<Vec<_>>(), [1, 2].map(|line| (line, text)));
    assert!(error.to_string().starts_with("input:1:9: "));
    assert!(error.in_file("a.lang", text).to_string().lines().all(|it| it.starts_with("a.lang:")));
}

#[test]
fn characters_need_no_edits() {
    let parsed = address::parse("web:10.0.0.1:80/a//b").unwrap();
    let root = parsed.root();
    assert_eq!((root.scheme().text(), root.user().is_none()), ("web", true));
    assert!(matches!(root.host(), address::Host::Number(it) if it.digit().count() == 5));
    assert_eq!(root.port().unwrap().span().range(), 13..15);
    assert_eq!(root.segment().map(|it| it.text()).collect::<Vec<_>>(), ["a", "", "b"]);
}

#[test]
fn antlr_brings_its_lexer_and_a_wildcard_is_no_token() {
    let parsed = calls::parse_with_trivia("f(a, g(), 1) ! x y").unwrap();
    let [calls::Call::Plain(plain), calls::Call::Escaped(escaped)] =
        parsed.root().calls().collect::<Vec<_>>()[..]
    else {
        panic!("{parsed:?}")
    };
    let kind = |value| match value {
        calls::Value::Call(_) => "call",
        calls::Value::Id(it) | calls::Value::Number(it) => it.kind(),
    };
    assert_eq!(plain.args().map(kind).collect::<Vec<_>>(), ["ID", "call", "NUMBER"]);
    assert_eq!((plain.name().text(), escaped.id().text()), ("f", "y"));
}

#[test]
fn any_name_is_safe() {
    let parsed = names::parse("a x 1 type again é some 2 self y").unwrap();
    let root: names::SelfRule = parsed.root();
    assert_eq!((root.text_().text(), root.span_().span().range()), ("x", 4..5));
    assert_eq!((root.r#type().unwrap().text(), root.r#fn().text()), ("type", "2"));
    assert_eq!((root.self_().text(), root.self_2().is_some()), ("y", true));
    let options: Vec<names::Option> = root.option().collect();
    assert!(matches!(
        options[..],
        [names::Option::Result(names::Result::Plus(_)), names::Option::Rule2D(_)]
    ));
}
