//! `doc`.

use pretty_assertions::assert_eq;

use crate::support::{Folder, ready, tailfold};

fn page(name: &str, grammar: &str) -> String {
    let folder = Folder::new().file(name, grammar);
    assert_eq!(folder.run(&["doc", name, "-o", "page.html"]).success(), "");
    folder.read("page.html")
}

/// Each piece of `text` between `open` and the next `close`.
fn between<'t>(text: &'t str, open: &str, close: &str) -> Vec<&'t str> {
    text.split(open).skip(1).map(|rest| rest.split(close).next().unwrap()).collect()
}

fn section<'p>(page: &'p str, rule: &str) -> &'p str {
    between(page, &format!("<section id=\"rule-{rule}\">"), "</section>")[0]
}

/// The words in a rule's diagram, sorted.
fn boxes<'p>(page: &'p str, rule: &str) -> Vec<&'p str> {
    let texts = between(section(page, rule), "<text", "</text>").into_iter();
    let mut words: Vec<&str> = texts.map(|text| text.split_once('>').unwrap().1.trim()).collect();
    words.sort_unstable();
    words
}

#[test]
fn the_page_stands_alone_and_its_links_lead_somewhere() {
    let page = tailfold(&["doc", &ready("json.ebnf")]).success();
    let ids = between(&page, " id=\"", "\"");
    let links = between(&page, "href=\"", "\"");
    assert!(ids.contains(&"rule-value") && links.contains(&"#rule-string"), "{ids:?}");
    assert!(links.iter().all(|link| ids.contains(&link.strip_prefix('#').unwrap())), "{links:?}");
    assert!(["<script", "<link", " src=", "url("].iter().all(|word| !page.contains(word)));
    assert_eq!(page, tailfold(&["doc", &ready("json.ebnf")]).success());
}

#[test]
fn a_rule_has_its_sets_its_users_and_an_example() {
    let page = page("g.ebnf", "s = t 'z' ; t = 'x' 'y' ;");
    let row = |term| between(section(&page, "t"), &format!("<dt>{term}</dt><dd>"), "</dd>")[0];
    assert_eq!(row("Example"), "<samp>xy</samp>");
    assert_eq!(row("First"), "<code>'x'</code>");
    assert_eq!(row("Follow"), "<code>'z'</code>");
    assert_eq!(row("Used by"), "<a href=\"#rule-s\">s</a>");
}

#[test]
fn left_recursion_is_drawn_as_a_loop() {
    assert_eq!(boxes(&page("g.bnf", "E → E + T | E - T | T\nT → x"), "E"), ["+", "-", "T"]);
    let mutual = page("g.ebnf", "p = call | 'n' ; call = p '!' ;");
    assert_eq!(boxes(&mutual, "p"), ["!", "n"]);
    assert!(!boxes(&mutual, "call").contains(&"call"));
    assert!(section(&mutual, "call").contains("drawn as a loop"));
}

#[test]
fn a_users_text_stays_text() {
    let grammar = "(* </p><script>one()</script> *)\n\
                   s = '</text><script>two()</script>' | /<img onerror=x>/ | '&lt;' ;";
    let page = page("a&b.ebnf", grammar);
    assert!(["<script", "<img", "a&b"].iter().all(|tag| !page.contains(tag)), "{page}");
    assert!(page.contains("&lt;script&gt;two()") && page.contains("&amp;lt;"), "{page}");
}

#[test]
fn a_grammar_with_holes_is_drawn() {
    let page = page("g.y", "%token ITEM\n%%\nsum: sum '+' ITEM | ITEM;\n");
    assert_eq!(boxes(&page, "sum"), ["+", "ITEM"]);
    assert!(page.contains("title=\"not defined\">ITEM"), "{page}");
}

#[test]
fn nothing_is_written_for_a_grammar_that_cannot_be_read() {
    let folder = Folder::new().file("g.ebnf", "s = ('a' ;");
    folder.run(&["doc", "g.ebnf", "--notation", "ebnf", "-o", "page.html"]).failure(2);
    assert!(!folder.path().join("page.html").exists());
}

#[test]
fn the_page_never_replaces_the_grammar_or_a_companion_file() {
    let folder = Folder::new().file("g.bnf", "S -> a").file("g.with", "%start S");
    for target in ["./g.bnf", "g.with"] {
        let run = folder.run(&["doc", "g.bnf", "--with", "g.with", "-o", target]);
        assert!(run.failure(2).contains("this command reads it"));
    }
    assert_eq!([folder.read("g.bnf"), folder.read("g.with")], ["S -> a", "%start S"]);
}
