//! Which characters of a class to write.

use fastrand::Rng;

use crate::grammar::CharSet;
use crate::sort::Sort;
use crate::workbench::sentences::{ODD, weighted};

/// A few letters from beyond ASCII that most fonts have.
const FOREIGN: &str = "éñßλж中";

/// How hard a character is to read. Examples use the lowest.
pub(super) fn oddness(c: char) -> u64 {
    match c {
        'a'..='z' => u64::from(c) - u64::from('a'),
        '1'..='9' => 30 + u64::from(c) - u64::from('1'),
        '0' | 'A'..='Z' => 40,
        '\\' | '"' | '\'' | '`' => 60,
        '!'..='~' => 50,
        ' ' => ODD,
        '\n' => 3 * ODD,
        _ if c.is_alphanumeric() => 3 * ODD + 1,
        _ => 3 * ODD + 2,
    }
}

/// The characters of one class that are worth writing, the plainest first.
#[derive(Clone, Debug)]
pub(super) struct Palette(Vec<char>);

impl Palette {
    pub fn new(set: &CharSet) -> Self {
        let readable = (' '..='~').chain(FOREIGN.chars()).chain(['\n']);
        let mut chars: Vec<char> = readable.filter(|&c| set.contains(c)).collect();
        if chars.is_empty() {
            chars.extend(set.ranges().iter().flat_map(|&(low, high)| low..=high).take(16));
        }
        chars.sort_on(|&c| oddness(c));
        Self(chars)
    }

    pub fn plainest(&self) -> Option<char> {
        self.0.first().copied()
    }

    /// How often to choose this class over the others that would do.
    pub fn weight(&self) -> u64 {
        self.0.iter().map(|&c| frequency(c)).sum::<u64>().max(1)
    }

    pub fn pick(&self, rng: &mut Rng) -> Option<char> {
        weighted(self.0.iter().copied(), |c| frequency(c).max(1), rng)
    }
}

fn frequency(c: char) -> u64 {
    match c {
        'a'..='z' | ' ' => 400,
        '0'..='9' | 'A'..='Z' => 100,
        '!'..='~' => 40,
        _ if c == '\n' || FOREIGN.contains(c) => 10,
        _ => 0,
    }
}
