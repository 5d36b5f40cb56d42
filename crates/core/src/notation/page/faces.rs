//! Pages that set their terminals in bold or as code, in place of quotes.

use super::block::{Block, Face};
use crate::notation::outline::{Names, Sketch, sketches};
use crate::notation::text::quote::{is_quote, quoted};
use crate::notation::text::{indent, is_blank};

/// Puts in quotes what is set in a face that the page keeps for terminals.
pub fn quote_terminals(blocks: &mut [Block]) {
    if blocks.iter().all(|block| block.marks.is_empty()) {
        return;
    }
    let mut names = Names::default();
    blocks
        .iter()
        .flat_map(|block| sketches(&block.text))
        .for_each(|rule| names.insert(rule.head.name));
    let bars: usize = blocks.iter().map(|block| block.text.matches('|').count()).sum();
    // A face in which names or the bars between alternatives are set only adds colour.
    let is_for_terminals = |face: &Face| {
        let marks = blocks.iter().flat_map(|block| {
            block.marks.iter().filter(|it| it.0 == *face).map(|it| block.text[it.1.clone()].trim())
        });
        let is_name = |text: &&str| {
            text.split(' ').any(|word| names.defines(word) || word == "::=") || names.defines(text)
        };
        let own_bars = marks.clone().filter(|&text| text == "|").count();
        let has_rows =
            blocks.iter().any(|block| sketches(&block.text).iter().any(|it| it.head.is_hanging()));
        3 * marks.clone().filter(is_name).count() < marks.count()
            && (2 * own_bars <= bars || has_rows)
    };
    let faces: Vec<Face> = [Face::Code, Face::Bold].into_iter().filter(is_for_terminals).collect();
    if has_bare_punctuation(blocks, &faces) {
        return;
    }
    for block in blocks {
        *block = block.with_insertions(&quotes(block, &faces));
    }
}

/// A textbook sets only words in bold, as in `E → E + **id**`, and so quotes nothing.
fn has_bare_punctuation(blocks: &[Block], faces: &[Face]) -> bool {
    let marks_only_words = |block: &Block| {
        let mut marks = block.marks.iter().filter(|(face, _)| faces.contains(face));
        !block.text.contains(['"', '\''])
            && marks.all(|(_, range)| block.text[range.clone()].contains(char::is_alphabetic))
    };
    let has_infix = |rule: &Sketch<'_>| {
        let words: Vec<&str> = rule.body.split_whitespace().collect();
        let is_word = |text: &str| text.starts_with(char::is_alphabetic);
        words.windows(3).any(|it| is_word(it[0]) && "+*=".contains(it[1]) && is_word(it[2]))
    };
    blocks.iter().all(marks_only_words)
        && blocks.iter().any(|block| sketches(&block.text).iter().any(has_infix))
}

fn quotes(block: &Block, faces: &[Face]) -> Vec<(usize, &'static str)> {
    let text = &block.text;
    let rules = sketches(text);
    let column = |rule: &Sketch<'_>| {
        let before = &text[..rule.head.name.as_ptr().addr() - text.as_ptr().addr()];
        indent(&text[before.trim_end_matches(is_blank).len()..])
    };
    // What stands under a rule's name is its body, even if it starts like a rule.
    let margin = rules.first().filter(|first| first.head.is_hanging()).map(column);
    let heads = rules.iter().filter(|rule| margin.is_none_or(|margin| column(rule) <= margin));
    let heads: Vec<usize> = heads.map(|rule| text.len() - rule.head.rest.len()).collect();
    let mut quotes: Vec<(usize, &str)> = Vec::new();
    let mut done = 0;
    for (_, range) in block.marks.iter().filter(|(face, _)| faces.contains(face)) {
        let content = &text[range.clone()];
        let is_in_quotes = text[..range.start].ends_with(is_quote)
            && text[range.end..].starts_with(is_quote)
            && range.start > done;
        let has_quotes = quoted(content.trim())
            .is_ok_and(|(_, inner)| !inner.is_empty() && !inner.contains(is_quote));
        let next_head = heads.get(heads.partition_point(|&end| end <= range.start));
        let is_in_head =
            next_head.is_some_and(|&end| end <= range.end || !text[range.end..end].contains('\n'));
        if range.start < done || is_in_quotes || has_quotes || is_in_head || content.contains(" | ")
        {
            continue;
        }
        for word in content.split_whitespace() {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            let (opening, closing) = if word.contains('`') { (" '", "'") } else { (" `", "`") };
            quotes.extend([(start, opening), (start + word.len(), closing)].map(|(at, quote)| {
                let is_apart = at == start && (at != done || done == 0);
                (at, if is_apart { &quote[1..] } else { quote })
            }));
            done = start + word.len();
        }
    }
    quotes
}
