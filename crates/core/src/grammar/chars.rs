//! Sets of Unicode characters.

use std::fmt::{self, Write};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// A set of characters, as sorted ranges that neither touch nor overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CharSet(Vec<(char, char)>);

impl CharSet {
    pub fn single(c: char) -> Self {
        Self(vec![(c, c)])
    }

    pub fn any() -> Self {
        Self(vec![('\0', char::MAX)])
    }

    /// Both ends of each range are included.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        Self(ranges.into_iter().collect()).normalised()
    }

    fn normalised(self) -> Self {
        let is_normal: bool = self.0.iter().all(|range| range.0 <= range.1)
            && self.0.is_sorted_by(|one, other| one.1 as u32 + 1 < other.0 as u32);
        if is_normal { self } else { Self::from(&self.class()) }
    }

    /// The characters among the code points `low..=high`: surrogates are none.
    pub fn from_code_points(low: u32, high: u32) -> Self {
        Self::from_ranges([(0, 0xD7FF), (0xE000, 0x10FFFF)].into_iter().filter_map(|(min, max)| {
            let range = (char::from_u32(low.max(min))?, char::from_u32(high.min(max))?);
            (range.0 <= range.1).then_some(range)
        }))
    }

    pub fn ranges(&self) -> &[(char, char)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_single(&self) -> Option<char> {
        match self.0[..] {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    /// What messages call it: `'a'` or `[0-9]`.
    pub fn name(&self) -> String {
        self.as_single().map_or_else(|| self.to_string(), |c| super::quote(&c.to_string()))
    }

    /// The name of each of its characters, for a set that holds a letter's cases.
    pub fn spellings(&self) -> Vec<String> {
        self.0.iter().flat_map(|&(low, high)| low..=high).map(|c| Self::single(c).name()).collect()
    }

    pub fn contains(&self, c: char) -> bool {
        let index: usize = self.0.partition_point(|&(_, high)| high < c);
        self.0.get(index).is_some_and(|&(low, _)| low <= c)
    }

    #[cfg(feature = "codegen")]
    pub fn without(&self, other: &Self) -> Self {
        self.changed(|class| class.difference(&other.class()))
    }

    pub fn negated(&self) -> Self {
        self.changed(ClassUnicode::negate)
    }

    /// With the other letter cases of each character added.
    pub fn in_any_case(&self) -> Self {
        self.changed(ClassUnicode::case_fold_simple)
    }

    fn class(&self) -> ClassUnicode {
        ClassUnicode::new(self.0.iter().map(|&(low, high)| ClassUnicodeRange::new(low, high)))
    }

    fn changed(&self, change: impl FnOnce(&mut ClassUnicode)) -> Self {
        let mut class: ClassUnicode = self.class();
        change(&mut class);
        Self::from(&class)
    }
}

impl From<&ClassUnicode> for CharSet {
    fn from(class: &ClassUnicode) -> Self {
        Self(class.iter().map(|range| (range.start(), range.end())).collect())
    }
}

/// As a regex class: `[0-9]`, or `[^"\\]` for a set that holds most characters.
impl fmt::Display for CharSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_wide: bool = self.contains('\0') && self.contains(char::MAX);
        let others: Option<Self> = is_wide.then(|| self.negated()).filter(|set| !set.is_empty());
        out.write_str(if others.is_some() { "[^" } else { "[" })?;
        for &(low, high) in others.as_ref().unwrap_or(self).ranges() {
            write_member(out, low)?;
            if low != high {
                out.write_char('-')?;
                write_member(out, high)?;
            }
        }
        out.write_char(']')
    }
}

fn write_member(out: &mut fmt::Formatter<'_>, c: char) -> fmt::Result {
    match c {
        '\\' | '[' | ']' | '^' | '-' => write!(out, "\\{c}"),
        '\t' | '\n' | '\r' => write!(out, "{}", c.escape_default()),
        ' '..='~' => out.write_char(c),
        _ => write!(out, "{}", c.escape_unicode()),
    }
}
