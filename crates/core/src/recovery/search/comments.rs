//! A comment as another language writes it, which is one mistake and no string of them.

use super::{Search, UNBOUNDED};
use crate::limits::Exceeded;
use crate::recovery::indentation::{Indentation, indent_before};
use crate::recovery::repair::{Cause, Repair};

/// Each opener, its closer, and whether it is a comment only at the start of a line.
const MARKS: [(&str, &str, bool); 6] = [
    ("//", "\n", false),
    ("/*", "*/", false),
    ("<!--", "-->", false),
    ("# ", "\n", false),
    ("-- ", "\n", true),
    ("; ", "\n", true),
];

impl Search<'_, '_, '_> {
    /// Offers to delete a comment that starts at the error, or whose mark holds that.
    pub(super) fn foreign_comments(&mut self) -> Result<(), Exceeded> {
        let (text, error) = (self.window.text, self.window.tokens[self.error].start as usize);
        for index in self.error.saturating_sub(1)..=self.error {
            let start = self.window.tokens[index].start as usize;
            let fits = |&&(opener, _, is_first): &&(&str, &str, bool)| {
                text[start..].starts_with(opener)
                    && error < start + opener.len()
                    && text[..start]
                        .chars()
                        .next_back()
                        .is_none_or(|c| c.is_whitespace() || c == ',')
                    && (!is_first || indent_before(text, start).is_some())
            };
            let Some(&(_, closer, _)) = MARKS.iter().find(fits).filter(|_| self.is_free(index))
            else {
                continue;
            };
            let last = self.window.tokens[self.horizon].end as usize;
            let end: usize = match (text[start..last].find(closer), closer) {
                (found, "\n") => {
                    start + text[start..found.map_or(last, |it| start + it)].trim_end().len()
                }
                (Some(length), _) => start + length + closer.len(),
                (None, _) => continue,
            };
            let within = self.window.tokens[index..self.horizon].iter();
            let range = index..index + within.take_while(|it| (it.start as usize) < end).count();
            if self.window.end_before(range.end) as usize == end {
                let repair: Repair = Repair::edit(self.window, range, &[], 0.0);
                // Another mistake may follow at once, but the next token has to fit.
                let is_followed =
                    MARKS.iter().any(|mark| text[end..].trim_start().starts_with(mark.0));
                if is_followed
                    || self.trial(&repair, 1, &Indentation::default())?.reach == UNBOUNDED
                {
                    self.found.push(repair.because(Cause::Comment));
                }
            }
        }
        Ok(())
    }
}
