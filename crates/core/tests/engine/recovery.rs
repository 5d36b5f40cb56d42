//! How well one mistake leads to one error and a tree.

use pretty_assertions::assert_eq;
use tailfold_core::{Diagnostic, Limits, Loader, Scan, Source, Span, TreeKind};

use crate::{ARITHMETIC, load};

const MUTATIONS: usize = 80;

#[test]
fn nine_in_ten_slips_give_exactly_one_error_and_a_tree() {
    let mut rng = fastrand::Rng::with_seed(5);
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars");
    for (name, example) in
        [("blocks", "gcd.blocks"), ("expression", "discount.expression"), ("json", "order.json")]
    {
        let grammar = load(&std::fs::read_to_string(format!("{folder}/{name}.ebnf")).unwrap());
        let text = std::fs::read_to_string(format!("{folder}/examples/{example}")).unwrap();
        let whole = grammar.parser(TreeKind::Derivation).parse(&text).into_tree().unwrap();
        let tokens: Vec<&str> = whole
            .root()
            .descendants()
            .filter(|node| node.is_leaf())
            .map(|leaf| leaf.text())
            .collect();
        let mut parser = grammar.parser(TreeKind::Ast);
        let (mut rejected, mut single) = (0, 0);
        for _ in 0..MUTATIONS {
            let (mut slipped, at) = (tokens.clone(), rng.usize(..tokens.len()));
            match rng.u8(..3) {
                0 => _ = slipped.remove(at),
                1 => slipped.insert(at, tokens[at]),
                _ => slipped[at] = tokens[rng.usize(..tokens.len())],
            }
            let input = slipped.join(" ");
            let parsed = parser.parse(&input);
            rejected += usize::from(!parsed.is_ok());
            single += usize::from(parsed.errors().len() == 1 && parsed.tree().is_some());
        }
        assert!(
            rejected > MUTATIONS / 2 && single * 10 >= rejected * 9,
            "{name}: {single} of {rejected}"
        );
    }
}

#[test]
fn the_repaired_places_are_marked() {
    let parsed = load(ARITHMETIC).parser(TreeKind::Ast).parse("a * * b + c + d + e e - f - g -");
    let tree = parsed.tree().unwrap();
    assert_eq!(tree.repairs(), [Span::new(4, 5), Span::new(20, 21), Span::new(31, 31)]);
    assert_eq!(tree.root().descendants().filter(|node| node.is_missing()).count(), 1);
}

#[test]
fn a_stretch_of_rubbish_is_skipped_as_one_error() {
    let parsed = load(ARITHMETIC).parser(TreeKind::Ast).parse("a + b x x x x x x x + c + d");
    assert_eq!(
        (parsed.errors().len(), parsed.tree().unwrap().to_string().as_str()),
        (1, "(+ (+ (+ a b) c) d)")
    );
}

#[test]
fn errors_stop_at_the_most_that_was_asked_for() {
    let input = "a + b + c c + ".repeat(30) + "d";
    let grammar = load(ARITHMETIC);
    assert_eq!(grammar.parser(TreeKind::Ast).max_errors(3).parse(&input).errors().len(), 3);
    assert_eq!(grammar.parser(TreeKind::Ast).max_errors(99).parse(&input).errors().len(), 30);
}

const BLOCKS: &str = r#"
block = { stat } ;
stat = 'if' exp 'then' block [ 'else' block ] 'end' | 'while' exp 'do' block 'end' | id '=' exp
     | id '(' [ exp list ',' ] ')' ;
exp = exp '+' exp | id | number | <string> | '[' [ exp list ',' ] ']' ;
%skip /\s+/
%skip /\/\*([^*]|\*+[^*\/])*\*+\//
"#;

const SETTINGS: &str = r#"
file  = *( key *SP "=" *SP value LF )
key   = 1*ALPHA
value = date / %s"true" / %s"false" / text / "[" value *( "," value ) "]"
date  = 4DIGIT "-" month
month = 2DIGIT
text  = DQUOTE *( %x20-21 / %x23-10FFFF ) DQUOTE
"#;

/// The input with all its fixes made, and the errors.
fn mended(grammar: &str, input: &str) -> (String, Vec<Diagnostic>) {
    let parsed = load(grammar).parser(TreeKind::Ast).parse(input);
    assert!(parsed.tree().is_some(), "{input}");
    (with_fixes(input, parsed.errors()).unwrap(), parsed.errors().to_vec())
}

fn with_fixes(input: &str, errors: &[Diagnostic]) -> Option<String> {
    let mut text = input.to_owned();
    let mut fixes: Vec<_> = errors.iter().map(Diagnostic::fix).collect::<Option<_>>()?;
    fixes.sort_by_key(|fix| fix.span.start);
    fixes.iter().rev().for_each(|fix| text.replace_range(fix.span.range(), &fix.replacement));
    Some(text)
}

#[test]
fn indentation_says_where_a_block_should_have_ended() {
    let (head, tail) =
        ("while a do\n  if b then\n    c = 1\n  else\n    c = 2", "\n  d = 3\nend\n");
    let rest = "e = 4\n".repeat(400);
    let (text, errors) = mended(BLOCKS, &format!("{head}{tail}{rest}"));
    assert_eq!(text, format!("{head}\n  end{tail}{rest}"));
    let [error] = &errors[..] else { panic!("{errors:?}") };
    assert_eq!(error.help(), Some("insert 'end' after line 5"));
    assert_eq!(error.labels()[1].span, Span::new(13, 15));
}

#[test]
fn the_text_itself_is_mended() {
    for (input, meant, help) in [
        ("f(\"a b) g(1)", "f(\"a b\") g(1)", "close the string: \"a b\""),
        ("f(“a b”) g(1)", "f(\"a b\") g(1)", "use straight quotes, not curly ones: \"a b\""),
        ("If a then end", "if a then end", "letter case matters; did you mean 'if'?"),
        ("f([1, 2,]) g(1)", "f([1, 2]) g(1)", "delete ','"),
        ("/* a note\nf(1)", "/* a note */\nf(1)", "close the comment with */ after 'note'"),
    ] {
        let (text, errors) = mended(BLOCKS, input);
        assert_eq!((&*text, errors.len(), errors[0].help()), (meant, 1, Some(help)));
    }
}

#[test]
fn character_mode_mends_each_mistake_and_uses_the_grammars_words() {
    let (text, errors) =
        mended(SETTINGS, "a = ture\nb = 2024-1\nc = \"x\nd = Tom Lee\ne = [true,]\n");
    assert_eq!(text, "a = true\nb = 2024-10\nc = \"x\"\nd = \"Tom Lee\"\ne = [true]\n");
    assert_eq!(errors[0].message(), "expected 'true', found 'ture'");
    assert_eq!(errors[1].message(), "expected [0-9] in month, found '\\n'");
    assert_eq!(errors[3].help(), Some("put it in quotes: \"Tom Lee\""));
}

#[test]
fn a_repair_does_not_hide_the_rest_in_a_string() {
    let input = format!("a = [{}true]\n", "true,,false,true,false,".repeat(100));
    let parsed = load(SETTINGS).parser(TreeKind::None).max_errors(1000).parse(&input);
    assert_eq!(parsed.errors().len(), 100);
}

#[test]
fn a_token_that_lost_is_named_with_the_way_out() {
    for (grammar, input, words) in [
        ("s = 'let' id | 'end' ;", "let end", "is a keyword (grammar:1:16)"),
        ("s = 'let' id | 'end' ;", "let end", "`%soft id 'end'`"),
        ("s = id '<' id '<' id '>' '>' | id '>>' ;", "a<b<c>>", "`%split '>>'`"),
        (
            "s = key '=' value ; key = /[a-z]+/ ; value = /[^\\n]+/ ;",
            "a=b c",
            "`%contextual value`",
        ),
        ("s = { id NL } ; NL = /\\n/ ;\n%skip /\\s+/", "a\n  b\n", "a skip (grammar:2:7)"),
    ] {
        let error = load(grammar).parse(input).unwrap_err();
        assert!(error.first().help().unwrap().contains(words), "{:?}", error.first().help());
    }
}

#[test]
fn the_fixes_of_a_parse_make_a_sentence() {
    let mut rng = fastrand::Rng::with_seed(8);
    let blocks = "while a do\n  if b + 1 then\n    f(\"é x\", [1, 2]) /* c */\n  end\nend\ng = 2\n";
    for (grammar, text) in [(BLOCKS, blocks), (SETTINGS, "a = [true,\"é x\"]\nbc = 2024-10\n")] {
        let (grammar, text) = (load(grammar), text.repeat(3));
        let (mut parser, mut tried) = (grammar.parser(TreeKind::Ast), 0);
        for _ in 0..300 {
            let mut chars: Vec<char> = text.chars().collect();
            for _ in 0..rng.usize(1..4) {
                let (at, other) = (rng.usize(..chars.len()), chars[rng.usize(..chars.len())]);
                if rng.bool() { _ = chars.remove(at) } else { chars.insert(at, other) }
            }
            let input = String::from_iter(chars);
            let parsed = parser.parse(&input);
            if let Some(fixed) = with_fixes(&input, parsed.errors()).filter(|_| !parsed.is_ok()) {
                tried += 1;
                assert!(parser.parse(&fixed).is_ok(), "{input:?} became {fixed:?}");
            }
        }
        assert!(tried > 150, "{tried}");
    }
}

#[test]
fn an_error_far_into_a_long_input_is_repaired() {
    let input = "f(1)\n".repeat(50_000) + "f(1\nf(1)\n";
    assert_eq!(mended(BLOCKS, &input).0, "f(1)\n".repeat(50_002));
}

#[test]
fn a_comment_of_another_language_is_one_mistake() {
    let (text, errors) = mended(BLOCKS, "f(1) // it's a note, really\n# and = another\ng(2)\n");
    assert_eq!((text.as_str(), errors.len()), ("f(1) \n\ng(2)\n", 2));
    assert_eq!(mended(SETTINGS, "a = true\nb = /* c */true\n").0, "a = true\nb = true\n");
}

#[test]
fn a_start_rule_that_reaches_little_is_named() {
    let error = load("year = 4DIGIT\nm = 2DIGIT\nd = m\nt = m d\ndate = year \"-\" m \"-\" d t")
        .parse("2024-01-02");
    assert!(error.unwrap_err().first().help().unwrap().ends_with("try --start date"));
}

#[test]
fn habits_from_other_languages_are_mended_as_they_were_meant() {
    let rules = "e = e 'or' e | e 'and' e | 'not' e | v ( '==' | '!=' | '>=' | '>' ) v ; v = id | <string> ;";
    for (input, meant) in [
        ("a = b", "a == b"),
        ("a => b", "a >= b"),
        ("a ! = b", "a != b"),
        ("a > b && c > d", "a > b and c > d"),
        ("!a > b", "not a > b"),
        ("a == 'Bob'", "a == \"Bob\""),
    ] {
        assert_eq!(mended(rules, input).0, meant);
    }
    let found = load(rules).parser(TreeKind::None).completions("a !", 3).unwrap();
    assert_eq!(found.span, Span::new(2, 3));
}

/// With less work allowed than the input has terminals, it cannot have been read again from its start.
#[test]
fn a_long_input_is_read_again_only_near_its_error() {
    let list = "list ::= '[' item (',' item)* ']' \n item ::= [a-z]+ | list";
    for (scan, items, max_work) in
        [(Scan::Chars, 200_000, 900_000), (Scan::Tokens, 900_000, 1_000_000)]
    {
        let grammar = if scan == Scan::Chars {
            list
        } else {
            "list = '[' item (',' item)* ']' ; item = id | list ;"
        };
        let mut limits = Limits::default();
        limits.max_work = Some(max_work);
        let loader = Loader::new(Source::new("list", grammar)).scan(scan).limits(limits);
        let grammar = loader.load().unwrap();
        let input = format!("[[[{}a],,b]]", "abcdef,".repeat(items));
        for (kind, repairs) in
            [(TreeKind::Derivation, true), (TreeKind::Ast, false), (TreeKind::None, false)]
        {
            let parsed = grammar.parser(kind).repaired_trees(repairs).parse(&input);
            let found = parsed.errors().iter().map(|it| (it.is_limit(), it.span().start));
            assert_eq!(found.collect::<Vec<_>>(), [(false, input.len() - 4)], "{scan:?}, {kind:?}");
            let words = parsed.tree().into_iter().flat_map(|it| it.root().descendants());
            let words = words.filter(|it| it.kind() == "item" && it.text() == "abcdef");
            assert_eq!(words.count(), if repairs { items } else { 0 }, "{scan:?}");
        }
    }
}

#[test]
fn a_repaired_tree_keeps_whole_runs_of_characters() {
    let grammar = load("list ::= '[' item (',' item)* ']' \n item ::= [a-z]+ | list");
    let parsed = grammar.parser(TreeKind::Derivation).parse("[abcd,,efg]");
    assert_eq!(parsed.tree().unwrap().to_string(), "(list [ (item abcd) , (item efg) ])");
}
