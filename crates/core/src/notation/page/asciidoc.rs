//! AsciiDoc: listing blocks, literal blocks and fences.

use super::block::Block;
use crate::notation::text::lines;

pub fn blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = vec![Block::default()];
    let mut lines = lines(text).peekable();
    let (mut language, mut last) = (None, "");
    while let Some((start, line)) = lines.next() {
        let line = line.trim_end();
        let is_rule_of = |mark: u8| line.len() >= 4 && line.bytes().all(|c| c == mark);
        // Dashes as long as the line above underline a title.
        let is_underline = language.is_none()
            && !last.is_empty()
            && last.len().abs_diff(line.len()) < 3
            && !last.starts_with('.');
        let closer = if line.starts_with("```") {
            Some("```")
        } else {
            Some(line).filter(|_| (is_rule_of(b'-') && !is_underline) || is_rule_of(b'.'))
        };
        last = line;
        if let Some(closer) = closer {
            let mut block =
                Block::code(language.take().unwrap_or(line.trim_start_matches(['`', '-', '.'])));
            for (start, inner) in lines.by_ref().take_while(|(_, inner)| inner.trim_end() != closer)
            {
                block.copy(text, start..text.len().min(start + inner.len() + 1));
            }
            blocks.extend([block, Block::default()]);
        } else if let Some(attributes) =
            line.strip_prefix('[').and_then(|line| line.strip_suffix(']')).filter(|_| {
                blocks.last().is_none_or(|it| it.text.is_empty() || line.starts_with("[source"))
            })
        {
            let mut attributes = attributes
                .split(',')
                .map(str::trim)
                .filter(|it| !it.starts_with("source") && !it.contains('='));
            language = Some(attributes.next().filter(|_| !line.starts_with("[[")).unwrap_or(""));
        } else if line.is_empty() {
            language = None;
            blocks.push(Block::default());
        } else if let Some(block) = blocks.last_mut() {
            // A paragraph is code if it is indented, or has a language.
            if block.text.is_empty()
                && (line.starts_with([' ', '\t']) || language.is_some())
                && !line.starts_with('.')
            {
                *block = Block::code(language.unwrap_or(""));
            }
            block.copy(text, start..start + line.len());
            block.end_line();
        }
    }
    blocks
}
