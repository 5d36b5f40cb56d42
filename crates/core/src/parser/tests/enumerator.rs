//! All the derivations of an input by brute force. It shares nothing with the general parser.

use std::collections::BTreeSet;

use super::random::{Item, Rules};

/// Rows of trees, each written out as in `(r0 a (r1 ) )`.
type Rows = BTreeSet<String>;

/// The rules under way, each with the text that it covers.
type Open<'a> = Vec<(usize, &'a str)>;

pub struct Enumerator<'r> {
    pub rules: &'r Rules,
    /// Every text that it is given is a slice of this.
    pub input: &'r str,
    /// It gives up when this runs out.
    pub steps: usize,
}

impl Enumerator<'_> {
    pub fn rule<'a>(&mut self, rule: usize, text: &'a str, open: &Open<'a>) -> Option<Rows> {
        if open.iter().any(|&(other, covered)| other == rule && std::ptr::eq(covered, text)) {
            return Some(Rows::new());
        }
        let rows =
            self.choice(&self.rules.0[rule], text, &[&open[..], &[(rule, text)]].concat())?;
        Some(rows.iter().map(|row| format!("(r{rule} {row}) ")).collect())
    }

    fn choice<'a>(
        &mut self,
        options: &[Vec<Item>],
        text: &'a str,
        open: &Open<'a>,
    ) -> Option<Rows> {
        options
            .iter()
            .try_fold(Rows::new(), |rows, items| Some(&rows | &self.items(items, text, open)?))
    }

    fn items<'a>(&mut self, items: &[Item], text: &'a str, open: &Open<'a>) -> Option<Rows> {
        let Some((first, rest)) = items.split_first() else {
            return Some(Rows::from_iter(text.is_empty().then(String::new)));
        };
        let mut rows = Rows::new();
        for (head, tail) in (0..=text.len()).map(|at| text.split_at(at)) {
            // A turn after the first has to read something.
            let (heads, turns) = match first {
                Item::Letter(letter) => (
                    Rows::from_iter((head == letter.to_string()).then(|| format!("{head} "))),
                    None,
                ),
                Item::Guard(letters, must_follow) => {
                    let ahead = &self.input[text.as_ptr().addr() - self.input.as_ptr().addr()..];
                    let holds = head.is_empty() && ahead.starts_with(letters) == *must_follow;
                    (Rows::from_iter(holds.then(String::new)), None)
                }
                Item::Rule(rule) => (self.rule(*rule, head, open)?, None),
                Item::Group(_, 0, true) if head.is_empty() => continue,
                Item::Group(inner, _, repeats) => (
                    self.choice(inner, head, open)?,
                    repeats.then(|| Item::Group(inner.clone(), 0, true)),
                ),
            };
            if !heads.is_empty() {
                let tails = self.items(
                    &turns.into_iter().chain(rest.to_vec()).collect::<Vec<_>>(),
                    tail,
                    open,
                )?;
                self.steps = self.steps.checked_sub(heads.len() * tails.len())?;
                rows.extend(
                    heads
                        .iter()
                        .flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}"))),
                );
            }
            self.steps = self.steps.checked_sub(1)?;
        }
        if let Item::Group(_, 0, _) = first {
            rows.extend(self.items(rest, text, open)?);
        }
        Some(rows)
    }
}
