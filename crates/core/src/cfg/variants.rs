//! Terminals that are another terminal, and one more fact about the place where it stands.
//!
//! Whatever is written for a terminal matches its variants too. So the parsers need to know nothing
//! but a token's terminal, and all that they have learnt about one holds wherever it comes again.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::TerminalId;

/// The number of a test that looks further than one terminal.
pub(crate) type TestId = u16;

/// The test that holds where a line has ended since the last token.
pub(crate) const LINE_END: TestId = 0;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub base: TerminalId,
    pub provenance: Provenance,
    /// The tests that hold before it, in order.
    pub tests: Vec<TestId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Provenance {
    Scanned,
    /// It was scanned as this keyword, which is soft.
    Keyword(TerminalId),
    /// Layout implies it, so it has no text.
    Implied,
}

impl Variant {
    pub fn new(base: TerminalId, provenance: Provenance) -> Self {
        Self { base, provenance, tests: Vec::new() }
    }

    /// The keyword that it was scanned as, or else its base.
    pub fn spelling(&self) -> TerminalId {
        match self.provenance {
            Provenance::Keyword(keyword) => keyword,
            _ => self.base,
        }
    }
}

/// Their terminals come after the `first` that the scanner knows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variants {
    first: usize,
    list: IndexSet<Variant, FxBuildHasher>,
    by_base: FxHashMap<TerminalId, Vec<TerminalId>>,
}

impl Variants {
    pub(super) fn new(first: usize, list: IndexSet<Variant, FxBuildHasher>) -> Self {
        let mut variants = Self { first, list, by_base: FxHashMap::default() };
        for (variant, id) in variants.list.iter().zip(first as u32..) {
            variants.by_base.entry(variant.base).or_default().push(TerminalId(id));
        }
        variants
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (TerminalId, &Variant)> {
        (self.first as u32..).map(TerminalId).zip(&self.list)
    }

    pub fn get(&self, terminal: TerminalId) -> Option<&Variant> {
        self.list.get_index(terminal.index().checked_sub(self.first)?)
    }

    pub fn of(&self, base: TerminalId) -> &[TerminalId] {
        self.by_base.get(&base).map_or(&[], Vec::as_slice)
    }

    /// Any terminal as a variant, if only of itself.
    pub fn describe(&self, terminal: TerminalId) -> Variant {
        self.get(terminal).cloned().unwrap_or(Variant::new(terminal, Provenance::Scanned))
    }

    pub fn base(&self, terminal: TerminalId) -> TerminalId {
        self.get(terminal).map_or(terminal, |variant| variant.base)
    }

    pub fn is_implied(&self, terminal: TerminalId) -> bool {
        self.get(terminal).is_some_and(|variant| variant.provenance == Provenance::Implied)
    }

    /// The terminal that says as much of `variant` as the grammar cares about.
    pub fn nearest(&self, mut variant: Variant) -> TerminalId {
        loop {
            if let Some(index) = self.list.get_index_of(&variant) {
                return TerminalId((self.first + index) as u32);
            }
            match variant.provenance {
                Provenance::Keyword(_) => {
                    variant.provenance = Provenance::Scanned;
                    variant.tests.retain(|&test| test == LINE_END);
                }
                _ if variant.tests.pop().is_none() => return variant.base,
                _ => {}
            }
        }
    }

    /// `terminal`, where one more test holds.
    pub fn with_test(&self, terminal: TerminalId, test: TestId) -> TerminalId {
        let mut variant = self.describe(terminal);
        variant.tests.push(test);
        self.nearest(variant)
    }
}
