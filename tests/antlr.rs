//! ANTLR grammars: each feature on a small grammar, with the tree that ANTLR would build.

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::support::{Folder, Run};

const NAMES: &str = "ID : [a-z]+ ; INT : [0-9]+ ; WS : [ \\t\\n]+ -> skip ;";

/// A folder whose `G.g4` is a combined grammar with these rules.
fn combined(rules: &str) -> Folder {
    Folder::new().file("G.g4", format!("grammar G;\n{rules}\n"))
}

/// A folder whose `G.g4` is a parser grammar, with its lexer beside it.
fn split(parser: &str, lexer: &str) -> Folder {
    Folder::new()
        .file("G.g4", format!("parser grammar G;\noptions {{ tokenVocab = L; }}\n{parser}\n"))
        .file("L.g4", format!("lexer grammar L;\n{lexer}\n"))
}

fn parse(folder: &Folder, input: &str) -> Run {
    folder.pipe(&["parse", "G.g4", "--tree", "derivation", "--format", "json"], input)
}

/// The derivation as ANTLR's `toStringTree` prints it.
#[track_caller]
fn tree(folder: &Folder, input: &str) -> String {
    fn show(node: &Value) -> String {
        let kind = node["kind"].as_str().unwrap();
        match node["children"].as_array().map(Vec::as_slice) {
            None if kind == "EOF" => "<EOF>".to_owned(),
            None => node["text"].as_str().unwrap().to_owned(),
            Some([]) => kind.to_owned(),
            Some(all) => format!("({kind} {})", all.iter().map(show).collect::<Vec<_>>().join(" ")),
        }
    }
    let run = parse(folder, input);
    assert_eq!(run.status, 0, "{run:?}");
    show(&run.json()["tree"])
}

#[track_caller]
fn rejects(folder: &Folder, input: &str) {
    parse(folder, input).failure(1);
}

/// The codes that `check` reports.
fn codes(folder: &Folder) -> Vec<String> {
    let report = folder.run(&["check", "G.g4", "--format", "json"]).json();
    let diagnostics = report["diagnostics"].as_array().unwrap();
    diagnostics.iter().map(|found| found["code"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn earlier_alternatives_bind_tighter() {
    let folder = combined(&format!(
        "e : e '!' | <assoc=right> e '^' e | '-' e | e ('*' | '/') e | e '+' e | INT ; {NAMES}"
    ));
    assert_eq!(tree(&folder, "1+2*3"), "(e (e 1) + (e (e 2) * (e 3)))");
    assert_eq!(tree(&folder, "1/2*3"), "(e (e (e 1) / (e 2)) * (e 3))");
    assert_eq!(tree(&folder, "1^2^3"), "(e (e 1) ^ (e (e 2) ^ (e 3)))");
    assert_eq!(tree(&folder, "-1^2*3"), "(e (e - (e (e 1) ^ (e 2))) * (e 3))");
    assert_eq!(tree(&folder, "-1!"), "(e - (e (e 1) !))");
}

#[test]
fn assoc_after_an_operator_is_ignored_with_a_warning() {
    let folder = combined(&format!("e : e '^'<assoc=right> e | INT ; {NAMES}"));
    assert_eq!(tree(&folder, "1^2^3"), "(e (e (e 1) ^ (e 2)) ^ (e 3))");
    assert!(codes(&folder).contains(&"stray-assoc".to_owned()));
}

#[test]
fn mutual_left_recursion_runs() {
    let folder = combined(&format!("value : call | ID ; call : value '(' ')' ; {NAMES}"));
    assert_eq!(tree(&folder, "f()()"), "(value (call (value (call (value f) ( ))) ( )))");
}

#[test]
fn labels_arguments_and_actions_are_passed_over() {
    let folder = combined(&format!(
        r#"options {{ language = Java; }}
        @header {{ import a.b; /* }} */ }}
        @parser::members {{ String s = "}}"; char c = '}}'; }}
        s returns [int[] v] locals [int n] throws Oops
        @init {{ if (x) {{ y(); }} }}
          : first=ID rest+=item[1, "]"]* {{ // }}
          }} EOF # Named
          | (options {{ greedy = true; }} : INT) # Number
          ;
          catch [Exception e] {{ }} finally {{ }}
        item[int a, String b] : ',' ID ; {NAMES}"#
    ));
    assert_eq!(tree(&folder, "a,b"), "(s a (item , b) <EOF>)");
    assert_eq!(parse(&folder, "1").stderr, "");
}

#[test]
fn the_longest_token_wins_then_a_literal_then_the_earlier_rule() {
    let folder = combined(&format!(
        "s : (key | low | name)* ; key : 'if' ; low : LOW ; name : ID ; LOW : [a-c]+ ; {NAMES}"
    ));
    assert_eq!(tree(&folder, "if iffy abc abcd"), "(s (key if) (name iffy) (low abc) (name abcd))");
}

#[test]
fn an_unused_token_still_competes_and_a_fragment_does_not() {
    let folder = combined(&format!("s : ID ; DO : 'do' ; fragment IF : 'if' ; {NAMES}"));
    assert_eq!(tree(&folder, "if"), "(s if)");
    rejects(&folder, "do");
}

#[test]
fn a_literal_means_the_token_that_spells_it() {
    let folder = split("s : '+' PLUS ;", "PLUS : '+' ;");
    assert_eq!(tree(&folder, "++"), "(s + +)");
}

#[test]
fn only_the_default_channel_reaches_the_parser() {
    let folder = split(
        "s : A* ;",
        "channels { NOTES } A : 'a' -> channel(DEFAULT_TOKEN_CHANNEL) ;
         B : 'b' -> channel(HIDDEN) ; C : 'c' -> Channel(NOTES) ; D : 'd' -> channel(2) ;",
    );
    assert_eq!(tree(&folder, "abcda"), "(s a a)");
    rejects(&folder, "a a");
}

#[test]
fn more_and_type_build_one_token() {
    let folder = split(
        "s : TEXT* ;",
        r#"tokens { TEXT } OPEN : '"' -> more, mode(IN) ;
        mode IN; CLOSE : '"' -> type(TEXT), mode(DEFAULT_MODE) ; ANY : . -> more ;"#,
    );
    assert_eq!(tree(&folder, r#""a b""c""#), r#"(s "a b" "c")"#);
}

#[test]
fn modes_nest() {
    let folder = split(
        "s : (TEXT | tag)* ; tag : OPEN (NAME | QUOTE s UNQUOTE)* CLOSE ;",
        r"OPEN : '<' -> pushMode(TAG) ; UNQUOTE : ']' -> popMode ; TEXT : ~[<\]]+ ;
        mode TAG; NAME : [a-z]+ ; SPACE : ' ' -> skip ; CLOSE : '>' -> popMode ;
        QUOTE : '[' -> pushMode(DEFAULT_MODE) ;",
    );
    assert_eq!(tree(&folder, "a b<c d[e f]>"), "(s a b (tag < c d [ (s e f) ] >))");
}

#[test]
fn a_non_greedy_loop_stops_at_its_first_chance() {
    let folder = combined("s : NOTE* ; NOTE : '/*' .*? '*/' ;");
    assert_eq!(tree(&folder, "/*a*//*b*/"), "(s /*a*/ /*b*/)");
    let folder = combined(&format!("s : few many ; few : ID+? ; many : ID* ; {NAMES}"));
    assert_eq!(tree(&folder, "a b c"), "(s (few a) (many b c))");
}

#[test]
fn a_lexer_rule_may_recurse() {
    let folder = combined("s : NEST+ ; NEST : '(' (NEST | ~[()])* ')' ;");
    assert_eq!(tree(&folder, "(a(b))(c)"), "(s (a(b)) (c))");
    rejects(&folder, "(a(b)");
}

#[test]
fn eof_works_in_both_kinds_of_rule() {
    let folder = combined("s : (A (';' | EOF))+ ; A : 'a' ; NOTE : '#' 'x'* ('.' | EOF) -> skip ;");
    assert_eq!(tree(&folder, "a#x.;a#xx"), "(s a ; a <EOF>)");
    rejects(&folder, "a#x;");
}

#[test]
fn case_insensitive_covers_literals_and_sets_unless_a_rule_opts_out() {
    let folder = combined(
        r"options { caseInsensitive = true; }
        s : 'go' (HEX | NOT | EXACT | WIDE)* ; HEX : '#' [a-f] ; NOT : '!' ~[x] ;
        EXACT options { caseInsensitive = false; } : 'n' ; WIDE : [\u0080-\uFFFF] ;",
    );
    assert_eq!(tree(&folder, "Go#A#f!yné"), "(s Go #A #f !y n é)");
    for input in ["go!X", "goN", "goK"] {
        rejects(&folder, input);
    }
}

#[test]
fn escapes_and_unicode_properties() {
    let folder = combined(
        r"s : (UPPER | FACE | SIGN | OTHER)+ ; UPPER : [\p{Lu}] [\p{Script=Greek}]* ;
        FACE : '\u{1F600}' | '\uD83D\uDE01' ; SIGN : [\]\\\-] | '\'' | '\u0030'..'9' ;
        OTHER : '?' [\P{L}] ;",
    );
    assert_eq!(tree(&folder, r"Éλλ😀😁]\-'7?."), r"(s Éλλ 😀 😁 ] \ - ' 7 ?.)");
    rejects(&folder, "?a");
}

#[test]
fn wildcards_and_not_sets_in_both_kinds_of_rule() {
    let folder = combined(
        "s : . ~(';' | A)* ';' ; A : 'a' ; B : ~(VOWEL | ';') ; fragment VOWEL : [ae] | 'i' ;",
    );
    assert_eq!(tree(&folder, ";xy;"), "(s ; x y ;)");
    rejects(&folder, "xa;");
    rejects(&folder, "xi;");
}

#[test]
fn imports_add_the_rules_that_are_not_yet_defined() {
    let folder = combined("import A, Other = B; s : item+ ; word : 'x' ;")
        .file("A.g4", "parser grammar A; import G; item : word | INT ; word : 'y' ;")
        .file("B.g4", format!("lexer grammar B; {NAMES}"));
    assert_eq!(tree(&folder, "x 1"), "(s (item (word x)) (item 1))");
    rejects(&folder, "y");
}

#[test]
fn the_lexer_is_found_by_the_parsers_name_without_a_vocabulary() {
    let folder = Folder::new()
        .file("G.g4", "parser grammar TinyParser; s : ID ;")
        .file("TinyLexer.g4", format!("lexer grammar TinyLexer; {NAMES}"));
    assert_eq!(tree(&folder, "a"), "(s a)");
}

#[test]
fn a_lexer_alone_lists_its_tokens() {
    let folder = Folder::new().file("G.g4", format!("lexer grammar G; {NAMES}"));
    assert_eq!(tree(&folder, "a 1"), "(tokens a 1 <EOF>)");
    assert!(codes(&folder).contains(&"lexer-only".to_owned()));
}

#[test]
fn a_companion_defines_a_token_that_code_would_make() {
    let folder = split("s : MARK A ;", "tokens { MARK } A : 'a' ;").file("g.with", "MARK = /!+/");
    let run = folder.run(&["parse", "G.g4", "--with", "g.with", "--format", "sexp", "-e", "!!a"]);
    assert_eq!(run.success(), "(s !! a)\n");
}

#[test]
fn target_code_gives_one_warning() {
    let folder = combined(&format!(
        "options {{ superClass = Base; }} s : {{no()}}? ID | {{no()}}?<fail='x'> INT ; {NAMES}"
    ));
    let run = folder.run(&["parse", "G.g4", "-e", "a"]);
    assert_eq!(run.stderr.lines().count(), 1, "{run:?}");
    assert!(run.stderr.contains("superClass and 2 predicates, so results may differ"), "{run:?}");
    run.success();
}

#[test]
fn a_missing_file_is_named_with_the_way_to_supply_it() {
    for text in ["parser grammar G; options { tokenVocab = Gone; }", "grammar G; import Gone;"] {
        let report = parse(&Folder::new().file("G.g4", format!("{text} s : A ;")), "").failure(2);
        assert!(report.contains("put `Gone.g4` in the same directory"), "{report}");
    }
}

#[test]
fn a_mistake_in_the_lexer_is_reported_in_its_file() {
    let report = parse(&split("s : A ;", "A : 'a'\nB : 'b' ;"), "a").failure(2);
    assert!(report.contains("L.g4:3:1") && report.contains("`;`"), "{report}");
}

#[test]
fn each_mistake_has_its_code() {
    let deep = format!("s : {}'a'{} ;", "(".repeat(5000), ")".repeat(5000));
    for (rules, code) in [
        ("s : ('a' ;", "grammar-syntax"),
        ("s : 'a ;", "unclosed"),
        ("s : 'a' { ;", "unclosed"),
        ("s : 'a' ; /*", "unclosed"),
        (r"s : '\q' ;", "bad-escape"),
        ("s : A ; A : [z-a] ;", "bad-range"),
        (r"s : A ; A : [\p{Nope}] ;", "unknown-property"),
        ("s : A ; A : ~'ab' ;", "not-a-set"),
        ("s : A ; A : ~A ;", "not-a-set"),
        ("s : ~t ; t : 'a' ;", "not-a-set"),
        ("s : [a-z] ;", "set-in-parser"),
        ("s : A ; A : s ;", "parser-rule-in-lexer"),
        ("s : A ; A : 'a' -> hop ;", "unknown-command"),
        ("s : A ; A : 'a' -> pushMode(M) ;", "unknown-mode"),
        ("s : 'a' ; s : 'b' ;", "duplicate-rule"),
        ("s : t ;", "undefined-rule"),
        (&deep, "limit-grammar-depth"),
    ] {
        let report = parse(&combined(rules), "a").failure(2);
        assert!(report.contains(code), "{rules}: {report}");
    }
    assert!(codes(&combined("s : A | 'a' ;")).contains(&"implicit-token".to_owned()));
}

#[test]
fn a_prefix_alternative_in_brackets_has_no_precedence() {
    let folder = combined(&format!("e : ('-' e) | e '+' e | INT ; {NAMES}"));
    assert_eq!(tree(&folder, "-1+2"), "(e - (e (e 1) + (e 2)))");
}

#[test]
fn a_type_after_a_skip_keeps_the_token() {
    let folder = combined("s : B B ; A : 'a' -> skip, type(B) ; B : 'b' ;");
    assert_eq!(tree(&folder, "ab"), "(s a b)");
}
