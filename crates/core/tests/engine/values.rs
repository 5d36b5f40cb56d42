//! Fields, labels, trivia, navigation and selection.

use pretty_assertions::assert_eq;
use tailfold_core::tree::{Event, Node, OwnedTree};
use tailfold_core::{Grammar, Loader, Notation, Position, Source, TreeKind};

/// An S-expression with `field:` and `#label`.
fn named(top: Node<'_>) -> String {
    let word = |event| {
        let (Event::Enter(node) | Event::Leaf(node)) = event else { return ")".to_owned() };
        let field = node.field_name().map_or(String::new(), |it| format!("{it}:"));
        let label = node.label().map_or(String::new(), |it| format!("#{it}"));
        match node.is_leaf() {
            true => format!(" {field}{}", node.text()),
            false => format!(" {field}({}{label}", node.kind()),
        }
    };
    top.walk().map(word).collect::<String>().trim_start().to_owned()
}

#[track_caller]
fn tree(grammar: &str, kind: TreeKind, text: &str) -> String {
    named(Grammar::new(grammar).unwrap().parser(kind).parse(text).tree().unwrap().root())
}

#[track_caller]
fn ast(grammar: &str, text: &str) -> String {
    tree(grammar, TreeKind::Ast, text)
}

#[test]
fn a_field_names_each_tree_of_its_item() {
    let grammar =
        "let = 'let' name:id [ ':' type:id ] [ '=' value:(id | number) list ',' ] => 'let' ;";
    assert_eq!(ast(grammar, "let a: b"), "(let name:a type:b)");
    assert_eq!(ast(grammar, "let a = b, 1"), "(let name:a value:b value:1)");
    assert_eq!(tree(grammar, TreeKind::Derivation, "let a = b"), "(let#let let name:a = value:b)");
    assert_eq!(
        ast("s = first:id? rest:id* all:('.' number)+ ;", "a b .1"),
        "(s first:a rest:b all:. all:1)"
    );

    let tree = Grammar::new(grammar).unwrap().parse("let a = b, c").unwrap();
    assert_eq!(tree.root().field("name").map(Node::text), Some("a"));
    assert_eq!(tree.root().fields("value").map(Node::text).collect::<Vec<_>>(), ["b", "c"]);
    assert!(tree.root().field("type").is_none());
}

#[test]
fn a_field_may_start_a_line_and_need_no_quotes_nearby() {
    for sign in ["=", "::=", ":", "->"] {
        let grammar = format!("s {sign} 'if'\n  test:id\n  then:t\n  other:t\nt {sign} number");
        assert_eq!(ast(&grammar, "if a 1 2"), "(s if test:a then:1 other:2)");
    }
    assert_eq!(ast("s = 'let'\nname:id\nvalue:number ;", "let a 1"), "(s let name:a value:1)");
    assert_eq!(ast("pair = key:id value:number ;", "a 1"), "(pair key:a value:1)");
    assert_eq!(ast("s = [at:id] [ n:[0-9] ] [a:b] '.' ;", "x 1 : ."), "(s at:x n:1 : .)");
    // Among bare terminals, a colon is one of them.
    assert_eq!(ast("pair → id:id", "a:b"), "(: a b)");
    assert_eq!(ast("<s> ::= '-' RANGE:size", "- RANGE:size"), "(s - RANGE : size)");
    let doubtful = Grammar::new("s = e '?' e:e ; e = id ;").unwrap();
    assert_eq!(doubtful.warnings()[0].code(), "two-readings");
}

#[test]
fn the_outermost_field_names_a_tree_that_is_passed_up() {
    let grammar =
        "e = left:t { '+' right:t } ; t = '(' inner:e ')' | name:id ; s = all:e ';' e ;\n%start s";
    assert_eq!(
        ast(grammar, "a + (b + c) + d; (x)"),
        "(s all:(+ left:(+ left:a right:(+ left:b right:c)) right:d) ; left:x)"
    );
    assert_eq!(ast(grammar, "a; b + c + d"), "(s all:a ; (+ left:(+ left:b right:c) right:d))");
}

#[test]
fn a_field_keeps_what_would_vanish_or_run_together() {
    let grammar = "get = 'get' id way:('from' | 'into') id => 'get' ;";
    assert_eq!(ast(grammar, "get a into b"), "(get a way:into b)");
    let grammar = "pair = key:[a-z]+ sign:(':' '=') [ minus:'-' ] { digits:[0-9] } ;";
    assert_eq!(ast(grammar, "ab:=12"), "(pair key:ab sign::= digits:1 digits:2)");
}

#[test]
fn a_guard_decides_between_fields() {
    let grammar = "s = [ key:id &'=' ] [ value:id ] [ '=' ] '.' ;";
    assert_eq!(ast(grammar, "a = ."), "(s key:a = .)");
    assert_eq!(ast(grammar, "a ."), "(s value:a .)");
}

#[test]
fn antlr_and_bison_have_their_own() {
    let antlr = "grammar G; e : l=e op=('+'|'-') r=e # Sum | f=ID '(' xs+=e* ')' # Call | ID # Use ; ID : [a-z] ;";
    assert_eq!(ast(antlr, "a+f(bc)"), "(+#Sum l:a r:(e#Call f:f ( xs:b xs:c )))");
    assert_eq!(tree(antlr, TreeKind::Derivation, "a-b"), "(e#Sum l:(e#Use a) op:- r:(e#Use b))");
    let bison = "%left '+'\n%%\ne[sum] : e[left] { } '+' e[right] | 'x' ;";
    assert_eq!(ast(bison, "x+x"), "(+ left:x right:x)");
}

#[test]
fn repaired_and_other_trees_have_fields_too() {
    assert_eq!(ast("s = name:id '=' value:number ';' ;", "a = ;"), "(s name:a = value: ;)");
    let mut parser = Grammar::new("e = l:e '-' r:e | id ;").unwrap().parser(TreeKind::Ast);
    let all = parser.all_trees("a - b - c", 9).unwrap();
    let all: Vec<String> = all.trees().iter().map(|tree| named(tree.root())).collect();
    assert_eq!(all, ["(- l:(- l:a r:b) r:c)", "(- l:a r:(- l:b r:c))"]);
}

#[test]
fn convert_keeps_fields_or_says_that_it_cannot() {
    let draft =
        Loader::new(Source::new("g", "s = all:(id | '+')* [ last:number ] ;")).read().unwrap();
    assert_eq!(
        draft.convert(Notation::Ebnf).unwrap().text(),
        "s = (all:id | all:'+')* last:number? ;\n"
    );
    assert_eq!(draft.convert(Notation::W3c).unwrap().diagnostics()[0].code(), "lost-field");
}

const NOTES: &str = "file = { stmt } ;\nstmt = name:id '(' { args:stmt } ')' => 'call' ;\nnote = /--[^\\n]*/ ;\n%skip /\\s+/\n%skip note";

#[test]
fn trivia_is_named_and_stands_under_the_lowest_node() {
    let mut parser = Grammar::new(NOTES).unwrap().parser(TreeKind::Ast).trivia(true);
    let tree = parser.parse("-- one\nf( -- two\n)").into_tree().unwrap();
    let kinds: Vec<_> = tree.root().children().map(|it| (it.kind(), it.is_trivia())).collect();
    let trivia = |kind| (kind, true);
    assert_eq!(kinds[..4], [trivia("note"), trivia("skip"), ("id", false), trivia("(")]);
    assert_eq!(tree.root().field("name").map(Node::text), Some("f"));
}

#[test]
fn a_node_knows_its_surroundings() {
    let text = String::from("f(\n  é() g(h())\n)");
    let tree = Grammar::new(NOTES).unwrap().parse(&text).unwrap();
    let h = tree.root().at(text.find('h').unwrap()).unwrap();
    assert_eq!((h.text(), h.position()), ("h", Position { line: 2, column: 9 }));
    assert_eq!(h.ancestors().map(|it| &it.text()[..1]).collect::<String>(), "hgf");
    assert_eq!(tree.root().at(2).map(Node::kind), Some("call"));
    assert!(tree.root().parent().is_none() && tree.root().at(text.len()).is_none());

    let (name, owned): (&str, OwnedTree) = (tree.text_of(h), tree.into_owned());
    assert_eq!(name, "h");
    drop(text);
    let first =
        std::thread::spawn(move || owned.root().field("args").map(|it| it.text().to_owned()));
    assert_eq!(first.join().unwrap().as_deref(), Some("é()"));
}

#[test]
fn the_text_of_a_word_is_a_leaf_like_any_other() {
    let abnf = "pair = key \"=\" key\nkey = 1*%x61-7A\n";
    let grammar = Loader::new(Source::new("g", abnf)).notation(Notation::Abnf).load().unwrap();
    for keeps_trivia in [false, true] {
        let mut parser = grammar.parser(TreeKind::Ast).trivia(keeps_trivia);
        let tree = parser.parse("ab=cd").into_tree().unwrap();
        assert_eq!(tree.to_string(), "(pair (key ab) = (key cd))");
        let leaf = tree.root().at(4).unwrap();
        assert_eq!((leaf.text(), leaf.is_leaf(), leaf.field_name()), ("cd", true, None));
        assert_eq!(leaf.ancestors().map(Node::kind).collect::<Vec<_>>(), ["key", "pair"]);
        assert!(leaf.next_sibling().is_none() && leaf.children().next().is_none());
        assert_eq!(leaf.walk().count(), 1);
    }
}

#[test]
fn patterns_select_by_name_place_and_field() {
    let grammar = Grammar::new(NOTES).unwrap();
    let select = |pattern| {
        let selector = grammar.selector(pattern).map_err(|error| error.first().clone())?;
        let mut parser = grammar.parser(TreeKind::Derivation).trivia(selector.needs_trivia());
        let tree = parser.parse("a(b(c()) --x\n) d()").into_tree().unwrap();
        Ok(selector.find(tree.root()).map(Node::text).collect::<Vec<_>>().join("|"))
    };
    let found =
        |pattern| select(pattern).map_err(|it: tailfold_core::Diagnostic| it.code().to_owned());
    for (pattern, texts) in [
        ("id", "a|b|c|d"),
        ("file > stmt > id", "a|d"),
        ("stmt stmt id", "b|c"),
        ("file>call.args.name", "b"),
        (" <stmt>.args stmt ", "c()"),
        ("stmt stmt > ')'", ")|)"),
        ("note", "--x"),
        ("stmt stmt id, note, 'b'", "b|c|--x"),
        ("stmt > 'b'", "b"),
    ] {
        assert_eq!(found(pattern).as_deref(), Ok(texts), "{pattern}");
    }
    for pattern in ["", "stmt >", "stmt.", "stmt,", ", id", "stmt | id"] {
        assert_eq!(found(pattern), Err("bad-pattern".to_owned()), "{pattern}");
    }
    assert_eq!(select("file stmts").unwrap_err().help(), Some("did you mean stmt?"));
    assert_eq!(select("stmt.arg").unwrap_err().help(), Some("did you mean args?"));
    assert_eq!(found("file.name"), Err("unknown-name".to_owned()));
}
