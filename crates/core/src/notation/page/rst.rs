//! reStructuredText: literal blocks, code blocks and Sphinx's `productionlist`.

use super::block::{Block, Genre};
use super::latex;
use crate::notation::text::{after_blanks, head, indent, lines, name};

pub fn blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = vec![Block::default()];
    let mut lines = lines(text).peekable();
    while let Some((start, line)) = lines.next() {
        let content = line.trim();
        let directive = content.strip_prefix(".. ").and_then(|rest| rest.split_once("::"));
        let mut block = match directive {
            Some((name @ "productionlist", _)) => Block::code(name),
            Some(("code-block" | "code" | "sourcecode", language)) => Block::code(language.trim()),
            Some(("parsed-literal" | "math", _)) => Block::code(""),
            None if content.ends_with("::") => Block::code(""),
            _ => Block::default(),
        };
        if let Some(prose) = blocks.last_mut() {
            prose.copy(text, start..text.len().min(start + line.len() + 1));
        }
        if block.genre == Genre::Prose {
            blocks.extend(content.is_empty().then(Block::default));
            continue;
        }
        let is_option =
            |(_, line): &(usize, &str)| directive.is_some() && after_blanks(line).starts_with(':');
        while lines.next_if(is_option).is_some() {}
        let first = lines.peek().map_or(text.len(), |&(start, _)| start);
        // The text of a list's item is indented more than its line.
        let mark = head::number(content).map_or(0, |(rest, ())| content.len() - rest.len());
        let margin = indent(line) + mark.min(2);
        if mark > 0 && block.label.is_empty() {
            // An aside is set differently from the page's own rules.
            block.label = "in a list".to_owned();
        }
        while let Some((start, inner)) =
            lines.next_if(|(_, inner)| inner.trim().is_empty() || indent(inner) > margin)
        {
            match block.label.as_str() {
                "productionlist" => production(&mut block, text, start, inner),
                _ => block.copy(text, start..start + inner.len()),
            }
            block.put("\n", start + inner.len()..start + inner.len());
        }
        if matches!(directive, Some(("math", _))) {
            block =
                latex::formula(text, first..lines.peek().map_or(text.len(), |&(start, _)| start));
        }
        blocks.extend([block, Block::default()]);
    }
    blocks
}

/// ``name: `other` "x"``, or a line that goes on after a lone colon.
fn production(block: &mut Block, text: &str, start: usize, line: &str) {
    let Some((head, body)) = line.split_once(':') else {
        return block.copy(text, start..start + line.len());
    };
    let mut at = start + head.len() + 1;
    block.copy(text, at - 1 - head.trim_start().len()..at - 1);
    block.put(if head.trim().is_empty() { "    " } else { " ::= " }, at - 1..at);
    let mut rest = body;
    while let Some((before, after)) = rest.split_once('`') {
        // `~group:name` is a use of a rule, and any other back quote stays.
        let reference = after
            .split_once('`')
            .map(|(inner, _)| (inner, inner.rsplit([':', '~']).next().unwrap_or(inner)));
        let (length, kept) =
            match reference.filter(|(_, name)| matches!(name::word(name), Ok(("", _)))) {
                Some((inner, name)) => (inner.len() + 2, name.len()),
                None => (1, 0),
            };
        block.copy(text, at..at + before.len() + usize::from(kept == 0));
        at += before.len() + length;
        block.copy(text, at - 1 - kept..at - 1);
        rest = &rest[before.len() + length..];
    }
    block.copy(text, at..at + rest.len());
}
