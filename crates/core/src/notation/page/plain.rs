//! Plain text: an RFC, a manual, or lecture notes.

use std::borrow::Cow;

use super::block::Block;
use crate::Span;
use crate::notation::outline::{Names, Sketch, sketches};
use crate::notation::text::head::Head;
use crate::notation::text::{after_blanks, indent, lines};

/// A text with fewer lines of prose than this is a grammar with some remarks in it.
const LEAST_PROSE: usize = 20;

/// Whether it is a document with a grammar in it, and so may hold examples too.
pub fn is_mostly_prose(text: &str, extension: &str) -> bool {
    let is_wordy = |line: &&str| after_blanks(line).starts_with(char::is_alphabetic);
    let wordy: Vec<&str> = lines(text).map(|(_, line)| line).filter(is_wordy).collect();
    // In a file that is named as a grammar, a line with an equals sign is no example.
    let is_named = extension.ends_with("bnf");
    let rules = wordy.iter().filter(|line| is_named && line.contains('=')).count();
    let wordy: usize = wordy.len();
    if wordy - rules <= LEAST_PROSE {
        return false;
    }
    let (rules, names) = rules_of(text);
    let mut in_rules: usize = 0;
    rules.iter().filter(|rule| rule.is_convincing(&names)).all(|rule| {
        in_rules += rule.body.lines().count();
        wordy > in_rules + LEAST_PROSE.max(in_rules)
    })
}

/// Whether it is plainly a grammar file, whatever its name says.
pub fn is_all_grammar(text: &str) -> bool {
    let (rules, names) = rules_of(text);
    let in_rules: usize =
        rules.iter().filter(|rule| rule.is_convincing(&names)).map(|rule| rule.body.len()).sum();
    4 * in_rules > text.len()
}

fn rules_of(text: &str) -> (Vec<Sketch<'_>>, Names) {
    let (rules, mut names) = (sketches(text), Names::default());
    rules.iter().for_each(|rule| names.insert(rule.head.name));
    (rules, names)
}

/// Its paragraphs. A comment or a rule may run over a blank line.
pub fn blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let (mut follows_blank, mut margin, mut open_comment) = (true, None, None);
    for (start, line) in lines(text) {
        let content = after_blanks(line);
        let is_head = Head::at(content).is_some_and(|head| !head.is_phrase || head.sign == "=");
        let goes_on = open_comment.is_some()
            || (!is_head && margin.is_some_and(|margin| indent(line) > margin));
        if blocks.is_empty() || (follows_blank && !content.is_empty() && !goes_on) {
            blocks.push(Block::code(""));
            margin = None;
        }
        margin = if is_head { Some(indent(line)) } else { margin };
        let opened = crate::notation::text::comment_marks(content).map(|(_, close)| close);
        open_comment = open_comment.or(opened).filter(|close| !line.contains(close));
        follows_blank = content.is_empty();
        if let Some(block) = blocks.last_mut() {
            block.copy(text, start..text.len().min(start + line.len() + 1));
        }
    }
    blocks
}

/// Overwrites the footer and header of each page with spaces, and returns where they were. The
/// blank lines around them go too, so that a rule runs on across the break.
pub fn remove_page_breaks(text: &mut Cow<'_, str>) -> Vec<Span> {
    let (mut breaks, mut gaps) = (Vec::new(), Vec::new());
    if !text.contains("[Page") && !text.contains('\u{C}') {
        return breaks;
    }
    let mut last_end = 0;
    let mut furniture: Option<Span> = None;
    for (start, line) in lines(text) {
        let end = start + line.len();
        if is_page_furniture(line) {
            furniture = Some(Span::new(furniture.map_or(start, |first| first.start), end));
        } else if !after_blanks(line).is_empty() {
            gaps.extend(furniture.is_some().then(|| last_end..start - 1));
            breaks.extend(furniture.take());
            last_end = end;
        }
    }
    gaps.extend(furniture.is_some().then(|| last_end..text.len()));
    breaks.extend(furniture);
    for gap in gaps {
        text.to_mut().replace_range(gap.clone(), &" ".repeat(gap.len()));
    }
    breaks
}

/// An RFC's footer, `Author   Standards Track   [Page 7]`, or its header.
fn is_page_furniture(line: &str) -> bool {
    let line: &str = line.trim();
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
    let page: Option<&str> =
        line.strip_suffix(']').and_then(|line| Some(line.rsplit_once("[Page")?.1));
    let is_header: bool = (line.starts_with("RFC") || line.starts_with("Internet-Draft"))
        && line
            .split_whitespace()
            .next_back()
            .is_some_and(|year| year.len() == 4 && is_number(year))
        && Head::at(line).is_none();
    is_header || page.is_some_and(|page| is_number(page.trim()))
}
